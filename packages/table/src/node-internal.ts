// Shared with tcsurv's command line. Not a stable interface.
export { fileError, streamFile } from "./files.ts";
