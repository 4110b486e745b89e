import type { BoundDefinition } from "@tcsurv/calibration";
import { isDoubt } from "@tcsurv/core/support";
import type { FitSummary, StackSummary } from "@tcsurv/report";
import type { StackModel } from "@tcsurv/stacking";
import type { Encoding } from "@tcsurv/table";

/** The two stacks, the grid and τ: everything that a bound depends on, given features. */
export interface FittedCurves extends BoundDefinition {
  readonly survival: StackModel;
  readonly censoring: StackModel;
}

/** What a fit found along the way. No prediction depends on it. */
export type FitRecord = Omit<FitSummary, "columns" | "followUp" | "survival" | "censoring" | "doubts">;

/** All that a model is. */
export interface ModelState {
  readonly encoding: Encoding;
  readonly curves: FittedCurves;
  /** For each feature, evenly spaced quantiles of the training rows, by which new rows are compared with them. May be empty. */
  readonly profile: readonly (readonly number[])[];
  readonly record: FitRecord;
}

export function summaryOf({ encoding, curves, record }: ModelState): FitSummary {
  return {
    ...record,
    followUp: curves.times[curves.times.length - 1],
    columns: encoding,
    survival: summariseStack(curves.survival),
    censoring: summariseStack(curves.censoring),
    doubts: record.warnings.filter(isDoubt),
  };
}

export function recordIn(summary: FitSummary): FitRecord {
  const { columns, followUp, survival, censoring, doubts, ...record } = summary;
  return record;
}

function summariseStack({ learners, risk }: StackModel): StackSummary {
  return { learners: learners.map(({ model: _, ...score }) => score), risk };
}
