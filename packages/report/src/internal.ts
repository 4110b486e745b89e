// Shared with tcsurv's command line. Not a stable interface.
export * from "./wording.ts";
