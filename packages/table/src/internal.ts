// Shared with tcsurv. Not a stable interface.
export { keyOf } from "./cells/cells.ts";
export { keysOf, placesOf, refuseCells, rowsWhere } from "./column.ts";
export { csvLine } from "./csv.ts";
export { featureEntries } from "./features/columns.ts";
export { encodeWithNotes, encodingSchema, featureNames } from "./features/encoding.ts";
export { tableOf } from "./objects.ts";
export { type Cases, caseCount } from "./outcome/counts.ts";
export { checkUnit, readEntries, readSurvived, type Timekeeping } from "./outcome/entry.ts";
export { outcomeEntries } from "./outcome/options.ts";
export { runningRows } from "./outcome/running.ts";
export { readAmounts, readGroups } from "./outcome/sampling.ts";
export { addFeatures, encodeAndWarn, eventsIn, readStudy, type Study, withFeatures } from "./prepare.ts";
export type { ColumnTable } from "./table.ts";
