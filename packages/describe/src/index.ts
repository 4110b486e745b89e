export { type DescribeOptions, describeData } from "./describe.ts";
export type {
  CurvePoint,
  DataDescription,
  Estimate,
  GroupDescription,
  GroupTest,
  HazardRatio,
  ObservedCurve,
} from "./results.ts";
