// Shared with tcsurv's page. Not a stable interface.
export { type Format, formatOf } from "./formats.ts";
export { startReading } from "./options.ts";
export { collectReading } from "./read.ts";
export { sheetNames } from "./workbook/workbook.ts";
