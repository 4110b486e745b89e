// Shared by tcsurv's own packages. Not a stable interface.
export { type GroupLevels, levelFinder, smallGroups } from "./groups.ts";
export {
  type Fitted,
  type FittedCurves,
  fitCases,
  type InheritedCurves,
  type PipelineOptions,
  type Split,
  splitFor,
} from "./pipeline.ts";
