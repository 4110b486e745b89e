import type { Limit } from "@tcsurv/calibration";
import { predictBounds } from "@tcsurv/calibration/internal";
import type { Warning } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { checkedTimes, firstAtOrBelow, listed, rounded } from "@tcsurv/core/support";
import type { FitSummary } from "@tcsurv/report";
import { encode, type Rows } from "@tcsurv/table";
import { encodeWithNotes } from "@tcsurv/table/internal";
import * as v from "valibot";
import { type SavedModel, toSaved } from "../format/save.ts";
import { type FittedCurves, type ModelState, summaryOf } from "./state.ts";

export interface Prediction {
  readonly lowerBound: number;
  readonly limitedBy: Limit;
  /** The time by which the row's curve has fallen to one half, or null if that is beyond follow-up. It carries no guarantee. */
  readonly median: number | null;
  /** At each of the times asked for. */
  readonly survival: readonly number[];
  /** Why to be careful with this row: a missing value, an unseen level, a value far out, a bound of 0, or a time beyond follow-up. */
  readonly notes: readonly string[];
}

/** What `fit` returns. Rows may have their columns in any order, and need no outcome. */
export interface TcsurvModel {
  readonly summary: FitSummary;
  readonly warnings: readonly Warning[];
  /** For looking inside, as at a learner's coefficients. They take features: `encode(model.summary.columns, rows)`. */
  readonly curves: FittedCurves;
  /** One bound a row, in the data's own unit of time. */
  lowerBound(rows: Rows): Float64Array;
  /** The chance of lasting beyond each time, row by row: `[row * times.length + j]`. */
  survival(rows: Rows, times: ArrayLike<number>): Float64Array;
  /** Each row's bound with all that goes with it. */
  predict(rows: Rows, options?: { readonly times?: ArrayLike<number> }): Prediction[];
  toJSON(): SavedModel;
}

const profiles = new WeakMap<FittedCurves, ModelState["profile"]>();

/** Kept beside the model, since it is for `evaluate` alone. */
export function profileOf({ curves }: TcsurvModel): ModelState["profile"] {
  return profiles.get(curves) ?? [];
}

export function tcsurvModel(state: ModelState): TcsurvModel {
  const { curves, encoding } = state;
  profiles.set(curves, state.profile);
  return {
    summary: summaryOf(state),
    warnings: state.record.warnings,
    curves,
    lowerBound: (rows) => predictBounds(curves, curves.tau, encode(encoding, rows)).lowerBound,
    survival: (rows, times) => curves.survival.survival(encode(encoding, rows), times),
    predict: (rows, options = {}) => predict(state, rows, options),
    toJSON: () => toSaved(state),
  };
}

function predict({ curves, encoding }: ModelState, rows: Rows, options: object): Prediction[] {
  const times = checkedTimes(
    parseOptions("predict", { times: v.optional(fields.object<ArrayLike<number>>(), []) }, options).times,
  );
  const notes = new Map<number, string[]>();
  const features = encodeWithNotes(encoding, rows, (row, _column, _code, note) =>
    notes.set(row, [...(notes.get(row) ?? []), note]),
  );

  const steps = curves.times.length;
  const details: Pick<Prediction, "median" | "survival">[] = [];
  const { lowerBound, limitedBy } = predictBounds(
    curves,
    curves.tau,
    features,
    (_, curve) => {
      details.push({
        median: curves.times[firstAtOrBelow(curve, steps, 0.5)] ?? null,
        survival: Array.from(times, (_time, j) => curve(steps + j)),
      });
    },
    times,
  );
  const late = beyondFollowUp(curves, times);
  return details.map((detail, row) => ({
    lowerBound: lowerBound[row],
    limitedBy: limitedBy[row],
    ...detail,
    notes: [
      ...(notes.get(row) ?? []),
      ...(lowerBound[row] === 0 ? [zeroReasons[limitedBy[row]]] : []),
      ...late,
    ],
  }));
}

/** A note if any of the times is later than every training row's. */
export function beyondFollowUp(curves: FittedCurves, times: ArrayLike<number>): string[] {
  const followUp = curves.times[curves.times.length - 1];
  const late = Array.from(times).filter((time) => time > followUp);
  if (late.length === 0) return [];
  return [`follow-up ended at ${rounded(followUp)}, so survival at ${listed(late.map(String))} is a guess`];
}

export const zeroReasons: Record<Limit, string> = {
  calibration:
    "the bound is 0 because the calibration rows support no later one; more rows or a larger alpha would help",
  survival:
    "the bound is 0 because many such cases end at time 0; a finer unit of time or a larger alpha would help",
  censoring:
    "the bound is 0 because nearly all such cases are censored at time 0; longer follow-up would help",
  "follow-up": "the bound is 0 because every training time is 0; longer follow-up would help",
};
