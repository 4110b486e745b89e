import type { Features } from "@tcsurv/core";
import { sliceFeatures } from "@tcsurv/core/data";
import { afterEntry, firstAtOrBelow, sinceEntry, withEntryFeature, withoutNoise } from "@tcsurv/core/support";
import type { CaseCurves } from "../curves/case-curves.ts";
import { caseCurvesOf } from "../curves/reading.ts";
import { type BoundDefinition, type Limit, noEnd } from "../kinds/kind.ts";
import { stepsLasted } from "../thresholds/thresholds.ts";
import {
  type Calibrated,
  type Rule,
  ruleOf,
  type Standing,
  stepsFollowed,
  withOneThreshold,
} from "./rule.ts";
import { SeasonAhead } from "./season.ts";

/** Cases to predict for. Times are on the data's own clock, and not on the one that starts at entry. */
export interface NewCases {
  readonly features: Features;
  readonly entry?: Float64Array;
  readonly survived?: Float64Array;
  readonly groups?: readonly string[];
  /** For a model with a season: where in the year each running case stands, in its slots, or NaN. */
  readonly placeInYear?: Float64Array;
  /** For cases that are known to have ended: when, with NaN for the others, and whether in a competing event. */
  readonly ended?: { readonly time: Float64Array; readonly competed: Uint8Array };
}

/** One of each for every case. */
export interface Bounds {
  readonly lowerBound: Float64Array;
  /** With `interval`. Infinity where there is none. */
  readonly upperBound?: Float64Array;
  readonly limitedBy: readonly Limit[];
}

export interface CaseBounds {
  readonly lowerBound: number;
  /** The lower bound less the time already lasted. */
  readonly remaining: number;
  readonly upperBound: number;
  readonly limitedBy: Limit;
}

/** What can be asked of one case, given its entry and the time survived. Nothing is worked out until it is asked for. */
export interface CasePrediction {
  readonly standing: Standing;
  /** The later of its entry and the time survived. */
  readonly reached: number;
  /** The steps of the grid that it is known to have lasted since its entry. */
  readonly lasted: number;
  /** From its entry. The grid's steps come first. */
  readonly curves: CaseCurves;
  /** For the time that it has lasted, or else for a landmark: that many steps of the grid since its entry. */
  bounds(landmark?: number): CaseBounds;
  median(): number | null;
  /** At the j-th of the times asked for. */
  survival(j: number): number;
}

/** A block asks its curves for every one of its rows' own times, so this bounds how many those are. */
const ownTimesInBlock = 512;

/** Turns calibrated curves into predictions. It alone knows that they count from entry, and that events may be dated at checks. */
export class Predictor {
  readonly rule: Rule;
  private readonly calibrated: Calibrated;

  constructor(calibrated: Calibrated) {
    this.calibrated = calibrated;
    this.rule = ruleOf(calibrated);
  }

  forEachPrediction(
    cases: NewCases,
    times: Float64Array,
    onRow: (row: number, prediction: CasePrediction) => void,
  ): void {
    const { features, entry, survived, groups } = cases;
    const grid = this.calibrated.curves.times;
    const reachedBy = (row: number): number => Math.max(entry?.[row] ?? 0, survived?.[row] ?? 0);
    // Each row has the time that it has survived and, where the curves are on another clock, its own times on that.
    const hasOwnClock = entry !== undefined || Boolean(this.calibrated.checkGap);
    const ownTimes = hasOwnClock ? 1 + times.length : Number(survived !== undefined);
    const blockRows = ownTimes > 0 ? Math.max(8, Math.floor(ownTimesInBlock / ownTimes)) : features.rows;
    const firstOwn = grid.length + times.length;

    for (let start = 0; start < features.rows; start += blockRows) {
      const block = sliceFeatures(features, start, blockRows);
      const asked = new Float64Array(firstOwn + ownTimes * block.rows);
      asked.set(grid);
      asked.set(times, grid.length);
      for (let row = start, at = firstOwn; at < asked.length; row++) {
        const entered = entry?.[row] ?? 0;
        const delay = this.delayFor(reachedBy(row), entered);
        asked[at++] = Math.max(0, this.onCurves(reachedBy(row), entered));
        for (const time of hasOwnClock ? times : [])
          asked[at++] = Math.max(0, sinceThen(entered, time, delay));
      }
      const inputs = this.inputsOf({ features: block, entry: entry?.subarray(start) });
      const curvesAt = caseCurvesOf(this.calibrated.curves, inputs, asked);

      for (let i = 0; i < block.rows; i++) {
        const row = start + i;
        const own = firstOwn + i * ownTimes;
        const standing = { group: groups?.[row], entry: entry?.[row] };
        const first = hasOwnClock ? own + 1 : grid.length;
        const plain = this.predictionOf(curvesAt(i), standing, reachedBy(row), times, own, first);
        const season = this.seasonAhead(cases, row);
        const prediction = season ? inSeason(plain, season, times) : plain;
        const endedAt = cases.ended?.time[row] ?? Number.NaN;
        const competed = Boolean(cases.ended?.competed[row]);
        onRow(row, Number.isNaN(endedAt) ? prediction : afterItsEnd(prediction, endedAt, competed, times));
      }
    }
  }

  /** `also` is shown each prediction while its curves are at hand. */
  bounds(
    cases: NewCases,
    also?: (row: number, prediction: CasePrediction) => void,
  ): Required<Bounds> & { readonly remaining: Float64Array } {
    const lowerBound = new Float64Array(cases.features.rows);
    const remaining = new Float64Array(cases.features.rows);
    const upperBound = new Float64Array(cases.features.rows);
    const limitedBy: Limit[] = [];
    this.forEachPrediction(cases, new Float64Array(0), (row, prediction) => {
      const bounds = prediction.bounds();
      lowerBound[row] = bounds.lowerBound;
      remaining[row] = bounds.remaining;
      upperBound[row] = bounds.upperBound;
      limitedBy.push(bounds.limitedBy);
      also?.(row, prediction);
    });
    return { lowerBound, remaining, upperBound, limitedBy };
  }

  seasonAhead({ placeInYear }: Pick<NewCases, "placeInYear">, row: number): SeasonAhead | undefined {
    const { season } = this.calibrated;
    return season && placeInYear && placeInYear[row] >= 0
      ? new SeasonAhead(season, placeInYear[row])
      : undefined;
  }

  /** The features as the curves take them. */
  inputsOf({ features, entry }: Pick<NewCases, "features" | "entry">): Features {
    return entry ? withEntryFeature(features, entry) : features;
  }

  /**
   * A recorded time on the curves' own clock. An event that is found at a check is dated at the one before, so this is
   * negative until one could have been found.
   */
  onCurves(time: number, entry = 0): number {
    return sinceThen(entry, time, this.calibrated.checkGap);
  }

  /** How much later than on its curves a case's events are found. */
  private delayFor(reached: number, entered: number): number {
    const { checkGap = 0, isReadAsFound } = this.calibrated;
    return isReadAsFound || reached > entered ? checkGap : 0;
  }

  /** The step `own` of the curves is the time that the case has lasted, and those from `first` on are the `times`. */
  private predictionOf(
    curves: CaseCurves,
    standing: Standing,
    reached: number,
    times: Float64Array,
    own: number,
    first: number,
  ): CasePrediction {
    const grid = this.calibrated.curves.times;
    const entered = standing.entry ?? 0;
    const elapsed = this.onCurves(reached, entered);
    const delay = this.delayFor(reached, entered);
    const lasted = stepsLasted(grid, elapsed);
    const timeAt = (step: number, least = reached): number =>
      Math.max(least, afterEntry(entered, grid[step]));
    let conditional: CaseCurves | undefined;
    const survivalAt = (step: number): number => {
      conditional ??= curves.given(elapsed >= 0 && reached > entered ? own : -1);
      return conditional.survival(step);
    };
    return {
      standing,
      reached,
      lasted,
      curves,
      bounds: (landmark) => {
        const from = landmark ? timeAt(landmark - 1, entered) : reached;
        const { lower, upper, limitedBy } = this.rule(curves.given((landmark ?? lasted) - 1), standing);
        const lowerBound = lower === noEnd ? from : timeAt(lower, from);
        const upperBound = upper === noEnd ? Infinity : timeAt(upper, from);
        return { lowerBound, remaining: withoutNoise(lowerBound - from, lowerBound), upperBound, limitedBy };
      },
      median: () => {
        const steps = stepsFollowed(this.calibrated, entered);
        const step = lasted + firstAtOrBelow((j) => survivalAt(lasted + j), steps - lasted, 0.5);
        return step < steps ? Math.max(reached, afterEntry(delay, timeAt(step, 0))) : null;
      },
      survival: (j) =>
        (reached > 0 && times[j] <= reached) || sinceThen(entered, times[j], delay) < 0
          ? 1
          : survivalAt(first + j),
    };
  }
}

function sinceThen(entry: number, time: number, delay = 0): number {
  if (delay === 0) return sinceEntry(entry, time);
  const dated = withoutNoise(time - delay, time);
  return dated < entry ? dated - entry : sinceEntry(entry, dated);
}

/** A season can only move a bound to its safe side. */
function inSeason(prediction: CasePrediction, season: SeasonAhead, times: Float64Array): CasePrediction {
  const { reached } = prediction;
  return {
    ...prediction,
    bounds: () => {
      const { remaining: usual, upperBound, limitedBy } = prediction.bounds();
      const remaining = season.lowerBound(usual);
      return {
        lowerBound: afterEntry(reached, remaining),
        remaining,
        upperBound: reached + season.upperBound(upperBound - reached),
        limitedBy,
      };
    },
    survival: (j) => prediction.survival(j) ** season.factor(0, times[j] - reached),
  };
}

/** `endedAt` is −Infinity if it is not known. */
function afterItsEnd(
  prediction: CasePrediction,
  endedAt: number,
  competed: boolean,
  times: Float64Array,
): CasePrediction {
  return {
    ...prediction,
    bounds: () => ({
      lowerBound: Math.max(0, Math.min(prediction.reached, endedAt)),
      remaining: 0,
      upperBound: Infinity,
      limitedBy: "follow-up",
    }),
    median: () => null,
    survival: (j) => Number(competed || times[j] < endedAt),
  };
}

/** The lower bounds at one τ. */
export function boundsAt(definition: BoundDefinition, features: Features): Float64Array {
  return new Predictor(withOneThreshold(definition)).bounds({ features }).lowerBound;
}
