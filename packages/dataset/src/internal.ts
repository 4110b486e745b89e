// Shared by tcsurv's own packages. Not a stable interface.
export {
  type Cell,
  flagOf,
  isFilled,
  isFormulaFault,
  isMissing,
  isMissingNumber,
  isTotalLabel,
  keyOf,
  sameAnswerIn,
  toCell,
  uncalculated,
} from "./cells/cells.ts";
export { looksLikeDate, readMonth } from "./cells/dates.ts";
export { isNameOf, readDuration, secondsIn } from "./cells/durations.ts";
export { inNaturalOrder } from "./cells/natural-order.ts";
export { type DecimalMark, looksNumeric, readBothWays } from "./cells/numbers.ts";
export { asRecorded, type Dataset, entryDatesOf, eventsIn, readDataset } from "./dataset.ts";
export { termDoubts } from "./doubts/horizon.ts";
export { featureEntries } from "./features/columns.ts";
export { curveColumnsOf } from "./features/curve-columns.ts";
export { encodeWithNotes, encodingSchema, featureNames, spelledLevel } from "./features/encoding.ts";
export { identifierAmong } from "./features/identifiers.ts";
export { mostLevels } from "./features/profile.ts";
export { type FeatureTerm, termsOf } from "./features/terms.ts";
export { startDateDoubt } from "./features/trend.ts";
export { type Cases, caseCount, casesOf } from "./outcome/counts.ts";
export {
  datesIn,
  dateText,
  exactDateText,
  inYears,
  placeInYear,
  slotsOfYear,
  yearLength,
} from "./outcome/dated.ts";
export { rankCorrelation } from "./outcome/doubts/ranks.ts";
export { checkUnit } from "./outcome/entry.ts";
export { isHistory, layoutOf } from "./outcome/layout.ts";
export { proposedOutcome } from "./outcome/proposal.ts";
export { outcomeEntries, type Role, type RoleName, roleList, roles } from "./outcome/roles.ts";
export { divisionOf, readAmounts, readGroups } from "./outcome/sampling.ts";
export { conditionOf, conditionWords, rowsMeeting } from "./outcome/where.ts";
export { endedWords, inUnit, ownWordsOf, type Timed, unitOf } from "./own-words.ts";
export { addFeatures, encodeAndWarn, withFeatures } from "./prepare.ts";
export { readBack } from "./read-back.ts";
export { type AtRisk, atRisk } from "./study/at-risk.ts";
export { type Blueprint, type BlueprintSoFar, originColumnOf } from "./study/blueprint.ts";
export { carriedOver } from "./study/carry-over.ts";
export { dropoutsIn } from "./study/dropouts.ts";
export { endingsOf, ifReadable } from "./study/endings.ts";
export { datedAtChecks } from "./study/interval-censoring.ts";
export { landmarksOf } from "./study/landmarks.ts";
export { beginsAtFirstRow, Lives, needsWholeHistories } from "./study/lives.ts";
export { decimalMarkIn, withNotation } from "./study/notation.ts";
export { readStudy } from "./study/read-study.ts";
export type { ReadingNeeds } from "./study/records.ts";
export { casesIn, hasEnded, lastRowsOf, type StudyData, selectStudy } from "./study/study.ts";
export { entryColumnOf, originsOf, readEntries, readSurvived } from "./study/survived.ts";
export { type Batch, batchesOf, checkColumnCount, TableBuilder } from "./table/builder.ts";
export { keysOf, placesOf, refuseCells, rowsWhere, spellingsOf, type ValueType } from "./table/column.ts";
export { csvCell, csvLine, delimitedLine, writtenCell } from "./table/csv.ts";
export { checkBytes, checkLimit, checkRows, limits, wholeFileShare } from "./table/limits.ts";
export { duplicateName } from "./table/names.ts";
export { Notation } from "./table/notation.ts";
export { batchOfObjects, constantColumn, isRecord, isValue, objectReader, tableOf } from "./table/objects.ts";
export type { ColumnTable } from "./table/table.ts";
