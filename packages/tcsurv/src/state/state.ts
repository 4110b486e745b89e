import type { Calibrated } from "@tcsurv/calibration/internal";
import type { Warning } from "@tcsurv/core";
import { isDoubt } from "@tcsurv/core/support";
import type { Dataset, Timekeeping } from "@tcsurv/dataset/internal";
import type { FittedCurves } from "@tcsurv/pipeline/internal";
import type { FitSummary, StackSummary } from "@tcsurv/report";
import type { StackModel } from "@tcsurv/stacking";
import type { Encoding } from "@tcsurv/table";
import type { Grouping } from "./grouping.ts";

/** How a row says how long it has lasted. */
export interface Clock extends Timekeeping {
  /** With snapshots at regular times: how far apart they are. */
  readonly period?: number;
  /** Whether a case that has been followed for longer than the landmarks reach is taken as one that enters now. */
  readonly reenters?: boolean;
}

/** What a fit found along the way. No prediction depends on it. */
export type FitRecord = Omit<
  FitSummary,
  "columns" | "followUp" | "survival" | "censoring" | "competing" | "warnings" | "doubts"
>;

/** All that a model is. */
export interface ModelState extends Calibrated {
  readonly encoding: Encoding;
  readonly curves: FittedCurves;
  readonly grouping?: Grouping;
  /** A model that was not calibrated for the time survived has none. */
  readonly clock?: Clock;
  /** For each feature, evenly spaced quantiles of the training rows, by which new rows are compared with them. May be empty. */
  readonly profile: readonly (readonly number[])[];
  /** A saved model that was fitted with weights may have counted its rows alike in the profile. */
  readonly isProfileWeighted?: boolean;
  readonly warnings: readonly Warning[];
  /** Much of it is only for reports, and is worked out when it is first asked for. */
  readonly record: () => FitRecord;
}

/** What predictions depend on. */
export type PredictingState = Omit<ModelState, "record" | "warnings">;

export function summaryOf({ encoding, curves, record, warnings }: ModelState): FitSummary {
  return {
    ...record(),
    warnings,
    followUp: curves.times[curves.times.length - 1],
    columns: encoding,
    survival: summariseStack(curves.survival),
    censoring: summariseStack(curves.censoring),
    ...(curves.competing && { competing: summariseStack(curves.competing.curve) }),
    doubts: warnings.filter(isDoubt),
  };
}

export function recordIn(summary: FitSummary): Pick<ModelState, "record" | "warnings"> {
  const { columns, followUp, survival, censoring, competing, warnings, doubts, ...record } = summary;
  return { record: () => record, warnings };
}

function summariseStack({ learners, risk }: StackModel): StackSummary {
  return { learners: learners.map(({ model: _, ...score }) => score), risk };
}

export function clockOf({ options: given, unit, dateOrder, histories, recorded }: Dataset): Clock {
  // A few new rows may not settle the order of their dates.
  const options = { ...given, dateOrder: given.dateOrder ?? dateOrder };
  const named = (["time", "start", "dateOrder", "entry", "subject", "end", "visit"] as const).filter(
    (key) => options[key] !== undefined,
  );
  return {
    outcome: Object.fromEntries(named.map((key) => [key, options[key]])),
    ...(unit && { unit }),
    ...(histories?.areSnapshots && { areSnapshots: true }),
    ...(recorded.starts && { calendar: calendarOf(recorded.starts, recorded.data.time) }),
    ...(given.entry !== undefined && !histories && { reenters: true }),
    ...(histories?.period && { period: histories.period }),
  };
}

function calendarOf(starts: Float64Array, time: Float64Array): [number, number] {
  return [
    starts.reduce((a, b) => Math.min(a, b)),
    starts.reduce((last, start, row) => Math.max(last, start + time[row]), -Infinity),
  ];
}
