// Shared by tcsurv's own packages. Not a stable interface.
export { crossFit, type HeldOut } from "./cross-fit.ts";
export {
  type Inheritance,
  inheritanceOf,
  inheritedLearners,
  inheritedShare,
  withGenerationsJoined,
} from "./generations.ts";
export { decodeInherited } from "./inherited.ts";
export { foldsSchema, lossSchema, type Stacks, stackCurves } from "./super-learner.ts";
