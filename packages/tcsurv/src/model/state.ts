import type { BoundDefinition } from "@tcsurv/calibration";
import type { CompetingCurve, Threshold } from "@tcsurv/calibration/internal";
import { isDoubt } from "@tcsurv/core/support";
import type { Timekeeping } from "@tcsurv/dataset/internal";
import type { FitSummary, StackSummary } from "@tcsurv/report";
import type { StackModel } from "@tcsurv/stacking";
import type { Encoding } from "@tcsurv/table";
import type { Grouping } from "./grouping.ts";

/**
 * The stacks, the grid and τ: everything that a new case's bound depends on, given features, but for a group's own τ.
 * With `entry` or `subject`, times count from entry, which is one more feature at the end.
 */
export interface FittedCurves extends BoundDefinition {
  readonly survival: StackModel;
  readonly censoring: StackModel;
  readonly competing?: CompetingCurve<StackModel>;
}

/** How a row says how long it has lasted. */
export interface Clock extends Timekeeping {
  /** With `entry` or `subject`: the earliest and the latest entry of the fit. */
  readonly entries?: readonly [number, number];
  /** With snapshots at regular times: how far apart they are. */
  readonly period?: number;
}

/** What a fit found along the way. No prediction depends on it. */
export type FitRecord = Omit<
  FitSummary,
  "columns" | "followUp" | "survival" | "censoring" | "competing" | "doubts"
>;

/** All that a model is. */
export interface ModelState {
  readonly encoding: Encoding;
  readonly curves: FittedCurves;
  readonly thresholds: readonly Threshold[];
  readonly grouping?: Grouping;
  /** A model that was not calibrated for the time survived has none. */
  readonly clock?: Clock;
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
    ...(curves.competing && { competing: summariseStack(curves.competing.curve) }),
    doubts: record.warnings.filter(isDoubt),
  };
}

export function recordIn(summary: FitSummary): FitRecord {
  const { columns, followUp, survival, censoring, competing, doubts, ...record } = summary;
  return record;
}

function summariseStack({ learners, risk }: StackModel): StackSummary {
  return { learners: learners.map(({ model: _, ...score }) => score), risk };
}
