import type { Calibrated } from "@tcsurv/calibration/internal";
import type { Warning } from "@tcsurv/core";
import { isDoubt } from "@tcsurv/core/support";
import type { OutcomeOptions } from "@tcsurv/dataset";
import { calendarOf, type Dataset, type Timekeeping } from "@tcsurv/dataset/internal";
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

/** How the held-out curves compared with what happened, which a forecast allows for. Ages count from any entry. */
export interface Experience {
  /** By age: the events seen over those expected, and the variance of that ratio's logarithm. Few rows lasted beyond the last end. */
  readonly bands: readonly { readonly end: number; readonly ratio: number; readonly variance: number }[];
  /** The variances of the hazard's logarithm between clusters, and between periods of the calendar. */
  readonly betweenClusters: number;
  readonly betweenPeriods: number;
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
  readonly outcome: OutcomeOptions;
  /** The decimal mark of the fit's file, if any cell depended on it. */
  readonly decimal?: "." | ",";
  readonly grouping?: Grouping;
  /** A model that was saved by an earlier release has none. */
  readonly experience?: Experience;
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
export type PredictingState = Omit<ModelState, "record" | "warnings" | "experience">;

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

export function recordIn(summary: FitSummary): Pick<ModelState, "outcome" | "record" | "warnings"> {
  const { columns, followUp, survival, censoring, competing, warnings, doubts, ...record } = summary;
  return { outcome: summary.outcome, record: () => record, warnings };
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
    ...(recorded.starts && { calendar: calendarOf(recorded) }),
    ...(given.entry !== undefined && !histories && { reenters: true }),
    ...(histories?.period && { period: histories.period }),
  };
}
