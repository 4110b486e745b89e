// Shared by tcsurv's own packages. Not a stable interface.
export { crossFit, type HeldOut } from "./cross-fit.ts";
export { foldsSchema, lossSchema, type Stacks, stackCurves } from "./super-learner.ts";
