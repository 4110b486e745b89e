export { type DescribeOptions, describeData } from "./describe.ts";
export type {
  CurvePoint,
  DataDescription,
  Estimate,
  GroupDescription,
  HazardRatio,
  ObservedCurve,
} from "./results.ts";
