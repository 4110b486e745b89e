// Shared with tcsurv's command line. Not a stable interface.
export { fileError, maxBytes, readWhole, streamFile } from "./files.ts";
export { jsonLinesOf, type OutputColumn, parquetOf, passThrough, type Spool } from "./output.ts";
