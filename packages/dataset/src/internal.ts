// Shared by tcsurv's own packages. Not a stable interface.
export {
  type Cell,
  flagOf,
  isFilled,
  isFormulaFault,
  isMissing,
  isTotalLabel,
  keyOf,
  toCell,
  uncalculated,
} from "./cells/cells.ts";
export { looksLikeDate } from "./cells/dates.ts";
export { looksNumeric } from "./cells/numbers.ts";
export { featureEntries } from "./features/columns.ts";
export { encodeWithNotes, encodingSchema, featureNames } from "./features/encoding.ts";
export { type Cases, caseCount } from "./outcome/counts.ts";
export { checkUnit, readEntries, readSurvived, type Timekeeping } from "./outcome/entry.ts";
export { outcomeEntries } from "./outcome/options.ts";
export { proposedOutcome } from "./outcome/proposal.ts";
export { runningRows } from "./outcome/running.ts";
export { readAmounts, readGroups } from "./outcome/sampling.ts";
export { addFeatures, type Dataset, encodeAndWarn, eventsIn, readDataset, withFeatures } from "./prepare.ts";
export { type Batch, batchesOf, checkColumnCount, TableBuilder } from "./table/builder.ts";
export { keysOf, placesOf, refuseCells, rowsWhere } from "./table/column.ts";
export { csvCell, csvLine } from "./table/csv.ts";
export { checkBytes, checkLimit, checkRows, limits, wholeFileShare } from "./table/limits.ts";
export { checkDistinct } from "./table/names.ts";
export { Notation } from "./table/notation.ts";
export { batchOfObjects, isRecord, objectReader, tableOf } from "./table/objects.ts";
export type { ColumnTable } from "./table/table.ts";
