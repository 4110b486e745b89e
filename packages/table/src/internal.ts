// Shared with tcsurv. Not a stable interface.
export { keyOf } from "./cells/cells.ts";
export { keysOf, placesOf, refuseCells, rowsWhere } from "./column.ts";
export { csvLine } from "./csv.ts";
export { featureEntries } from "./features/columns.ts";
export { encodeWithNotes, encodingSchema, featureNames } from "./features/encoding.ts";
export { tableOf } from "./objects.ts";
export { type Cases, caseCount, caseEvents } from "./outcome/counts.ts";
export { outcomeEntries } from "./outcome/options.ts";
export { readAmounts } from "./outcome/sampling.ts";
export { addFeatures, encodeAndWarn, readStudy, type Study, withFeatures } from "./prepare.ts";
export type { ColumnTable } from "./table.ts";
