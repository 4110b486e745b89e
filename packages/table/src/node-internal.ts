// Shared with tcsurv's command line. Not a stable interface.
export { fileError, maxBytes, streamFile } from "./files.ts";
