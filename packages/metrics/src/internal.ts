// Shared with tcsurv. Not a stable interface.
export { meanOverTime } from "./brier.ts";
