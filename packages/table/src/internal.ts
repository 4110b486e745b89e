// Shared with tcsurv. Not a stable interface.
export { keyOf } from "./cells/cells.ts";
export { keysOf, placesOf, refuseCells, rowsWhere } from "./column.ts";
export { csvLine } from "./csv.ts";
export { featureEntries } from "./features/columns.ts";
export { encodeWithNotes, encodingSchema, featureNames } from "./features/encoding.ts";
export { tableOf } from "./objects.ts";
export { outcomeEntries, readAmounts, readOutcomes } from "./outcome/outcomes.ts";
export { addFeatures, encodeAndWarn } from "./prepare.ts";
export type { ColumnTable } from "./table.ts";
