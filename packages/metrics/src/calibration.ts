import { type Model, type SurvivalData, selectRows } from "@tcsurv/core";
import { fields, parseOptions, stepReader, tabulate } from "@tcsurv/core/contracts";
import { weightedRows } from "@tcsurv/core/data";
import { countBelow, dot, gather, groupRows, sum } from "@tcsurv/core/numerics";
import { checkData, chiSquareTail, curvesOf, distributionOf, productLimit } from "@tcsurv/core/support";
import * as v from "valibot";
import { atOwnTimes, type OwnValues } from "./own-times.ts";

/** The options of `calibrationAt`. */
export interface CalibrationAtOptions {
  readonly time: number;
  /** How many groups of like predictions to form. Equal predictions stay together. @default 10 */
  readonly groups?: number;
}

/** Rows with like predictions, and how they fared. */
export interface CalibrationGroup {
  readonly rows: number;
  /** The mean predicted chance of outlasting the time. */
  readonly predicted: number;
  /** The group's Kaplan–Meier estimate of it. Null if its follow-up ends too soon. */
  readonly observed: number | null;
}

/** Predicted against observed survival at one time, from the lowest predictions to the highest. */
export function calibrationAt(
  all: SurvivalData,
  model: Model,
  options: CalibrationAtOptions,
): CalibrationGroup[] {
  const entries = { time: fields.nonNegative, groups: v.optional(fields.integer(1), 10) };
  const { time, groups } = parseOptions("calibrationAt", entries, options);
  checkData(all);
  const data = weightedRows(all);
  const predictions = tabulate(curvesOf(model, data.features, [time]), data.time.length, 1);
  const { quantile } = distributionOf(predictions, data.weights);
  const edges = [...new Set(Array.from({ length: groups }, (_, k) => quantile((k + 1) / groups)))];
  return [...groupRows(predictions.map((prediction) => countBelow(edges, prediction))).values()]
    .map((rows) => {
      const group = selectRows(data, rows);
      const [observed] = stepReader(productLimit(group), 1, Float64Array.of(time));
      return {
        rows: rows.length,
        predicted: dot(gather(predictions, rows), group.weights) / sum(group.weights),
        observed: observed === 0 || group.time.some((y) => y >= time) ? observed : null,
      };
    })
    .sort((a, b) => a.predicted - b.predicted);
}

/** The same in as many groups of 40 rows or more as there can be, from two to ten. */
export function calibrationInGroups(data: SurvivalData, model: Model, time: number): CalibrationGroup[] {
  const groups = Math.max(2, Math.min(10, Math.floor(data.time.length / 40)));
  return calibrationAt(data, model, { time, groups });
}

/** How evenly the rows' times fall along their own curves. */
export interface DCalibration {
  /** The share of rows whose S(T | W) falls in each tenth of [0, 1]. Right curves give 0.1 each. */
  readonly shares: number[];
  /** From χ² with 9 degrees of freedom. Censoring and ties make it conservative; clusters are ignored. */
  readonly pValue: number;
}

const bins = 10;

/** D-calibration (Haider and others). A censored row is spread below its S(Y), and an event over its curve's step. */
export function dCalibration(data: SurvivalData, model: Model): DCalibration {
  checkData(data);
  return dCalibrationFrom(data, atOwnTimes(data, model));
}

export function dCalibrationFrom(data: SurvivalData, { at, before }: OwnValues): DCalibration {
  const total = sum(data.weights);
  const shares = new Array<number>(bins).fill(0);
  data.event.forEach((event, row) => {
    const [low, high] = event ? [at[row], before[row]] : [0, at[row]];
    const share = data.weights[row] / total;
    if (high - low < 1e-12) shares[Math.min(bins - 1, Math.floor(low * bins))] += share;
    else {
      for (let k = 0; k < bins; k++)
        shares[k] +=
          (share * Math.max(0, Math.min(high, (k + 1) / bins) - Math.max(low, k / bins))) / (high - low);
    }
  });
  const rows = total ** 2 / dot(data.weights, data.weights);
  return {
    shares,
    pValue: chiSquareTail(rows * bins * sum(shares.map((share) => (share - 1 / bins) ** 2)), bins - 1),
  };
}
