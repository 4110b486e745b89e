// Shared with tcsurv and its page. Not a stable interface.

export * from "./wording/description.ts";
export * from "./wording/dropouts.ts";
export * from "./wording/evaluation.ts";
export * from "./wording/figures.ts";
export * from "./wording/fit.ts";
export * from "./wording/outlook.ts";
export * from "./wording/promise.ts";
export * from "./wording/regressions.ts";
export * from "./wording/scores.ts";
export * from "./wording/unquoted.ts";
export * from "./wording/update.ts";
export * from "./wording/validation.ts";
