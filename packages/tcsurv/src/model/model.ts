import type { Limit } from "@tcsurv/calibration";
import { TcsurvError, type Warning } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { defaultSeed } from "@tcsurv/core/numerics";
import { checkedTimes, withoutNoise } from "@tcsurv/core/support";
import type { Explanation, FitSummary } from "@tcsurv/report";
import { encode, type Rows } from "@tcsurv/table";
import * as v from "valibot";
import { explainCases } from "../explain/explain.ts";
import { type SavedModel, toSaved } from "../format/save.ts";
import { readCases, type SurvivedOptions } from "./cases.ts";
import { beyondFollowUp, boundNotes } from "./notes.ts";
import { boundsAt, visitOutlooks } from "./predict.ts";
import { type Rule, ruleOf } from "./rule.ts";
import { type FittedCurves, type ModelState, recordIn, summaryOf } from "./state.ts";

/** Times are on the file's clock, and all is given the time survived or the entry. */
export interface Prediction {
  readonly lowerBound: number;
  /** With `survived`, `entry` or `subject`: the bound less the time that the case has already lasted. */
  readonly remaining?: number;
  /** With `interval`. Infinity where there is none. */
  readonly upperBound?: number;
  readonly limitedBy: Limit;
  /** The time by which the row's curve has fallen to one half, or null if that is beyond follow-up. It carries no guarantee. */
  readonly median: number | null;
  /** At each of the times asked for. */
  readonly survival: readonly number[];
  /** Why to be careful with this row: a missing value, an unseen level, a value far out, nothing promised, or a time beyond follow-up. */
  readonly notes: readonly string[];
}

/** What `fit` returns. Rows may have their columns in any order, and need no outcome. */
export interface TcsurvModel {
  readonly summary: FitSummary;
  readonly warnings: readonly Warning[];
  /** For looking inside, as at a learner's coefficients. They take features: `encode(model.summary.columns, rows)`. */
  readonly curves: FittedCurves;
  /** One bound a row, in the data's own unit of time. It is never below the time survived or the entry. */
  lowerBound(rows: Rows, options?: SurvivedOptions): Float64Array;
  /** The other end of each row's interval, or Infinity where there is none. It needs `interval` at the fit. */
  upperBound(rows: Rows, options?: SurvivedOptions): Float64Array;
  /** The chance of lasting beyond each time, row by row: `[row * times.length + j]`. With `competing`, one minus the incidence. */
  survival(rows: Rows, times: ArrayLike<number>, options?: SurvivedOptions): Float64Array;
  /** Each row's bound with all that goes with it. */
  predict(rows: Rows, options?: SurvivedOptions & { readonly times?: ArrayLike<number> }): Prediction[];
  /** Why each row's lower bound differs from a typical case's: a Shapley contribution for each column, in the unit of time. */
  explain(rows: Rows, options?: SurvivedOptions & { readonly seed?: number }): Explanation[];
  toJSON(): SavedModel;
}

const states = new WeakMap<FittedCurves, ModelState>();

/** Kept beside the model, since it is not for users. Curves that a user has changed stand for themselves. */
export function stateOf({ curves, summary }: TcsurvModel): ModelState {
  const { tau, censoringFloor } = curves;
  const thresholds = [{ group: null, lasted: 0, tau, nearbyTau: tau, censoringFloor }];
  return (
    states.get(curves) ?? {
      curves,
      thresholds,
      encoding: summary.columns,
      profile: [],
      record: recordIn(summary),
    }
  );
}

const survivedEntry = {
  survived: v.optional(v.union([fields.text, fields.nonNegative], "a column's name, or a number, 0 or more")),
};

export function tcsurvModel(state: ModelState): TcsurvModel {
  const { curves, encoding } = state;
  const rule = ruleOf(state);
  states.set(curves, state);
  const bounder =
    (end: "lowerBound" | "upperBound") =>
    (rows: Rows, options: SurvivedOptions = {}, ...more: unknown[]): Float64Array => {
      if (end === "upperBound" && !curves.interval)
        throw new TcsurvError("bad-option", "This model has only lower bounds. Fit it with `interval`.");
      // As a callback of map(), it is handed an index and the list.
      const { survived } = parseOptions(end, survivedEntry, more.length > 0 ? {} : options);
      return boundsAt(end, curves, rule, readCases(state, rows, survived));
    };
  return {
    summary: summaryOf(state),
    warnings: state.record.warnings,
    curves,
    lowerBound: bounder("lowerBound"),
    upperBound: bounder("upperBound"),
    survival(rows, given, options = {}) {
      const { survived } = parseOptions("survival", survivedEntry, options);
      if (survived === undefined && !state.clock?.entries && !curves.competing)
        return curves.survival.survival(encode(encoding, rows), given);
      // The curves are shared, so they need no group.
      const [cases, times] = [
        readCases({ ...state, grouping: undefined }, rows, survived),
        checkedTimes(given),
      ];
      const values = new Float64Array(cases.features.rows * times.length);
      visitOutlooks(curves, rule, cases, times, (row, { survival }) => {
        for (let j = 0; j < times.length; j++) values[row * times.length + j] = survival(j);
      });
      return values;
    },
    predict: (rows, options = {}) => predict(state, rule, rows, options),
    explain(rows, options = {}) {
      const entries = { ...survivedEntry, seed: v.optional(fields.seed, defaultSeed) };
      const { survived, seed } = parseOptions("explain", entries, options);
      return explainCases(state, rule, readCases(state, rows, survived), seed);
    },
    toJSON: () => toSaved(state),
  };
}

function predict(state: ModelState, rule: Rule, rows: Rows, options: object): Prediction[] {
  const { curves } = state;
  const entries = { times: v.optional(fields.object<ArrayLike<number>>(), []), ...survivedEntry };
  const settings = parseOptions("predict", entries, options);
  const times = checkedTimes(settings.times);
  const notes = new Map<number, string[]>();
  const cases = readCases(state, rows, settings.survived, (row, note) =>
    notes.set(row, [...(notes.get(row) ?? []), note]),
  );

  const { entry, survived } = cases;
  const late = beyondFollowUp(curves, times);
  const predictions: Prediction[] = [];
  visitOutlooks(curves, rule, cases, times, (row, outlook) => {
    const bounds = outlook.bounds();
    const { lowerBound, upperBound, limitedBy } = bounds;
    predictions.push({
      lowerBound,
      ...(survived && { remaining: withoutNoise(lowerBound - survived[row], lowerBound) }),
      ...(curves.interval && { upperBound }),
      limitedBy,
      median: outlook.median(),
      survival: Array.from(times, (_, j) => outlook.survival(j)),
      notes: [
        ...(notes.get(row) ?? []),
        ...boundNotes(state, cases, row, bounds),
        ...(entry ? beyondFollowUp(curves, times, entry[row]) : late),
      ],
    });
  });
  return predictions;
}
