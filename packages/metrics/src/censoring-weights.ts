import { forCensoring, type Model, type SurvivalData } from "@tcsurv/core";
import { stepReader } from "@tcsurv/core/contracts";
import { sweepRiskSets } from "@tcsurv/core/data";
import { order, sum } from "@tcsurv/core/numerics";
import { checkData, justBefore, productLimit, tableOfCurves } from "@tcsurv/core/support";

/** Inverse probability of censoring weights (IPCW). */
export interface CensoringWeights {
  /** 1 / G(Y−). Always finite for a row with weight, since the row itself was still observed. */
  readonly own: Float64Array;
  /** Each row's weight for the outcome at `time`, or null if G has reached 0 and no survivor can be seen. */
  at(time: number): Float64Array | null;
}

/** From the rows' own Kaplan–Meier curve of G. */
export function censoringWeights(data: SurvivalData): CensoringWeights {
  checkData(data);
  const curve = productLimit(forCensoring({ ...data, censoringTime: undefined }));
  const before = data.time.map((y) => (y > 0 ? justBefore(y) : -1));
  const own = stepReader(curve, 1, before).map((chance) => (chance > 0 ? 1 / chance : 0));
  return {
    own,
    at(time) {
      const [chance] = stepReader(curve, 1, Float64Array.of(time));
      if (chance === 0) return null;
      return data.weights.map(
        (weight, row) => weight * (data.time[row] > time ? 1 / chance : data.event[row] * own[row]),
      );
    },
  };
}

/**
 * Influence values that took Kaplan–Meier's weights as known, with each row's influence through that curve added.
 * The weights are learnt from the same rows, which makes a weighted mean steadier than it seems.
 */
export function withCensoringInfluence(data: SurvivalData, known: Float64Array): Float64Array {
  const turned = forCensoring({ ...data, censoringTime: undefined });
  const { event: isCensored, weights } = turned;
  const rows = order(turned.time);
  const influence = known.slice();
  // The compensator of the censoring martingale, each step at the first of its tied rows.
  const steps = new Float64Array(rows.length);
  let later = 0;
  sweepRiskSets(turned, rows, (start, end, censored, survivors) => {
    const tied = rows.subarray(start, end);
    const meanLater = survivors > 0 ? later / survivors : 0;
    if (censored > 0) steps[start] = (meanLater * censored) / (censored + survivors);
    for (const row of tied) {
      influence[row] += isCensored[row] * weights[row] * meanLater;
      later += known[row];
    }
  });
  let expected = 0;
  rows.forEach((row, place) => {
    expected += steps[place];
    influence[row] -= weights[row] * expected;
  });
  return influence;
}

/** No row stands for more than 1 / this many. It falls with the number of rows, as Gruber and others advise. */
export function weightFloor(rows: number): number {
  return Math.min(0.05, 5 / (Math.sqrt(rows) * Math.log(rows)));
}

/** From a G that depends on the features, and was fitted to other rows. `beforeOwn` is each row's G(Y−). */
export function fittedWeights(
  data: SurvivalData,
  censoring: Model,
  beforeOwn: Float64Array,
): CensoringWeights {
  const floor = weightFloor(data.time.length);
  const own = beforeOwn.map((chance) => 1 / Math.max(floor, chance));
  const marginal = productLimit(forCensoring({ ...data, censoringTime: undefined }));
  const { weights, event } = data;
  const weightsAt = (time: number): Float64Array | null => {
    if (stepReader(marginal, 1, Float64Array.of(time))[0] === 0) return null;
    const found = tableOfCurves(censoring, data.features, Float64Array.of(time));
    for (let row = 0; row < found.length; row++)
      found[row] =
        weights[row] * (data.time[row] > time ? 1 / Math.max(floor, found[row]) : event[row] * own[row]);
    // Kaplan–Meier's weights add up to the rows' own by themselves; these are made to.
    const scale = sum(weights) / sum(found);
    for (let row = 0; row < found.length; row++) found[row] *= scale;
    return found;
  };
  // Every model is scored at the same times.
  const known = new Map<number, Float64Array | null>();
  return {
    own,
    at: (time) => known.get(time) ?? (known.set(time, weightsAt(time)).get(time) as Float64Array | null),
  };
}
