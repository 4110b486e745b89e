// Shared by tcsurv's own packages. Not a stable interface.
export { scoreResiduals } from "./residuals.ts";
export { hazardsAt, type RiskSets } from "./risk-sets.ts";
