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
export { looksLikeDate } from "./cells/dates.ts";
export { inNaturalOrder } from "./cells/natural-order.ts";
export { looksNumeric } from "./cells/numbers.ts";
export { featureEntries } from "./features/columns.ts";
export { encodeWithNotes, encodingSchema, featureNames, spelledLevel } from "./features/encoding.ts";
export { identifierAmong } from "./features/identifiers.ts";
export { type FeatureTerm, termsOf } from "./features/terms.ts";
export { startDateDoubt } from "./features/trend.ts";
export { decimalMarkIn, withHabits } from "./habits.ts";
export { type Cases, caseCount } from "./outcome/counts.ts";
export { calendarOf, datesIn, dateText, inYears, yearLength } from "./outcome/dated.ts";
export { rankCorrelation } from "./outcome/doubts/ranks.ts";
export { checkUnit, readEntries, type Timekeeping } from "./outcome/entry.ts";
export { type Running, readRunning } from "./outcome/export.ts";
export { outcomeEntries } from "./outcome/options.ts";
export { proposedOutcome } from "./outcome/proposal.ts";
export { endedBy, endingsOf, ifReadable } from "./outcome/running.ts";
export { divisionOf, readAmounts, readGroups } from "./outcome/sampling.ts";
export { readSurvived } from "./outcome/survived.ts";
export { conditionOf, rowsMeeting } from "./outcome/where.ts";
export { endedWords, inUnit, ownWordsOf, type Timed, unitOf } from "./own-words.ts";
export {
  addFeatures,
  asRecorded,
  type Dataset,
  encodeAndWarn,
  entryDatesOf,
  eventsIn,
  readDataset,
  withFeatures,
} from "./prepare.ts";
export { readBack } from "./read-back.ts";
export { type Batch, batchesOf, checkColumnCount, TableBuilder } from "./table/builder.ts";
export { keysOf, placesOf, refuseCells, rowsWhere, spellingsOf, type ValueType } from "./table/column.ts";
export { csvCell, csvLine } from "./table/csv.ts";
export { checkBytes, checkLimit, checkRows, limits, wholeFileShare } from "./table/limits.ts";
export { duplicateName } from "./table/names.ts";
export { Notation } from "./table/notation.ts";
export { batchOfObjects, constantColumn, isRecord, isValue, objectReader, tableOf } from "./table/objects.ts";
export type { ColumnTable } from "./table/table.ts";
