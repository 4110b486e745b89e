import type { Calibrated } from "@tcsurv/calibration/internal";
import type { Warning } from "@tcsurv/core";
import { isDoubt } from "@tcsurv/core/support";
import type { Blueprint } from "@tcsurv/dataset/internal";
import type { FittedCurves } from "@tcsurv/pipeline/internal";
import type { FitSummary, StackSummary } from "@tcsurv/report";
import type { StackModel } from "@tcsurv/stacking";
import type { Encoding } from "@tcsurv/table";
import type { Fingerprint } from "./fingerprint.ts";
import type { Grouping } from "./grouping.ts";
import type { ObservedOverExpected } from "./observed-over-expected.ts";

/** What a fit found along the way. No bound depends on its figures. */
export type FitRecord = Omit<
  FitSummary,
  "columns" | "followUp" | "survival" | "censoring" | "competing" | "warnings" | "doubts"
>;

/** By what the rows of one fit or update are known again. */
export type FitRows = Pick<FitRecord, "rows" | "events" | "subjects"> &
  Pick<ModelState, "fitDate" | "fingerprint">;

/** All that a model is. */
export interface ModelState extends Calibrated {
  readonly encoding: Encoding;
  readonly curves: FittedCurves;
  readonly blueprint: Blueprint;
  readonly grouping?: Grouping;
  /** A model that was saved by an earlier release has none. */
  readonly observedOverExpected?: () => ObservedOverExpected;
  /** A model that was saved by an early release was not calibrated for the time survived. */
  readonly takesSurvived?: boolean;
  /** Whether a case that has been followed for longer than the landmarks reach is taken as one that enters now. */
  readonly reenters?: boolean;
  /** The day on which a dated file stood at the fit, and by what its rows are known again. A saved model may have neither. */
  readonly fitDate?: number;
  readonly fingerprint?: Fingerprint;
  /** For an updated model: the same of all that went before. */
  readonly earlierFits?: readonly FitRows[];
  /** For each feature, evenly spaced quantiles of the training rows, by which new rows are compared with them. May be empty. */
  readonly profile: readonly (readonly number[])[];
  /** A saved model that was fitted with weights may have counted its rows alike in the profile. */
  readonly isProfileWeighted?: boolean;
  readonly warnings: readonly Warning[];
  /** Much of it is only for reports, and is worked out when it is first asked for. */
  readonly record: () => FitRecord;
}

/** What predictions depend on. */
export type PredictingState = Omit<ModelState, "record" | "warnings" | "observedOverExpected">;

/** Whether it takes an entry only because an update learnt from what happened after a date. */
export const hasUnnamedEntry = ({ entries, blueprint }: Pick<ModelState, "entries" | "blueprint">): boolean =>
  entries !== undefined && !entries.ofHistories && blueprint.roles.entry === undefined;

/** The last time of any given curves, past which they say nothing. */
export const givenCurvesEnd = ({ record }: ModelState): number => record().curves?.times.at(-1) ?? Infinity;

/** Of every fit that a model comes from, its own first. */
export function fitsOf({
  record,
  blueprint,
  fitDate = blueprint.calendar?.[1],
  fingerprint,
  earlierFits = [],
}: ModelState): FitRows[] {
  const { rows, events, subjects } = record();
  return [{ rows, events, subjects, fitDate, fingerprint }, ...earlierFits];
}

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
