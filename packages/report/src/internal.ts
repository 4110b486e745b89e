// Shared with tcsurv's command line. Not a stable interface.

export * from "./description-wording.ts";
export * from "./outlook-wording.ts";
export * from "./wording.ts";
