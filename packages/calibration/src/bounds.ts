import type { Features } from "@tcsurv/core";
import { firstAtOrBelow } from "@tcsurv/core/support";
import type { GridCurves } from "./curves.ts";
import { type Family, noEnd } from "./families/family.ts";
import { intervals } from "./families/interval.ts";
import { lowerBounds } from "./families/lower-bound.ts";
import { type RowReader, readersOf, sparedAfter } from "./reading/readers.ts";

/** The family of bounds L_τ. */
export interface Candidates extends GridCurves {
  readonly censoringFloor: number;
  /** Whether each has an upper end too. */
  readonly interval?: boolean;
}

/** One of the family: everything that a bound depends on. */
export interface BoundDefinition extends Candidates {
  readonly tau: number;
}

/**
 * What set a bound: the row's survival curve; its censoring curve reaching the floor; the last
 * training time; or calibration, which could support nothing above 0 or the time survived.
 */
export type Limit = "survival" | "censoring" | "follow-up" | "calibration";

export interface Bounds {
  readonly lowerBound: Float64Array;
  readonly limitedBy: readonly Limit[];
}

export function familyOf({
  interval,
  censoringFloor,
}: Pick<Candidates, "interval" | "censoringFloor">): Family {
  return interval ? intervals(censoringFloor) : lowerBounds(censoringFloor);
}

/** One row's candidate, as steps of the grid. */
export interface RowEnds {
  readonly lower: number;
  readonly upper: number;
  readonly limit: Limit;
}

/** What `familyOf` gives at one τ, for a case that has lasted some steps. It reads only a few points of each curve. */
export function endsOf(
  { times, interval }: Pick<Candidates, "times" | "interval">,
  { tau, censoringFloor }: Pick<BoundDefinition, "tau" | "censoringFloor">,
  reader: RowReader,
  lasted = 0,
): RowEnds {
  const isObserved = (step: number): boolean =>
    step === 0 || reader.censoring(step - 1, censoringFloor) > censoringFloor;
  if (tau === 0) return { lower: noEnd, upper: noEnd, limit: "calibration" };
  if (!isObserved(lasted)) return { lower: noEnd, upper: noEnd, limit: "censoring" };
  const spared = sparedAfter(reader, lasted - 1);
  const fallenTo = (level: number): number =>
    lasted + firstAtOrBelow((step) => spared(lasted + step), times.length - lasted, level);

  const reached = fallenTo(1 - (interval ? tau / 2 : tau));
  const last = Math.min(reached, times.length - 1);
  const lower = isObserved(last) ? last : firstAtOrBelow(reader.censoring, last, censoringFloor);
  const upper = interval ? fallenTo(tau / 2) : times.length;
  return {
    lower,
    upper: upper < times.length && isObserved(upper) ? upper : noEnd,
    limit: lower === reached ? "survival" : lower < last ? "censoring" : "follow-up",
  };
}

/** L_τ for each row. */
export function predictBounds(candidates: Candidates, tau: number, features: Features): Bounds {
  const { times, censoringFloor } = candidates;
  const readers = readersOf(candidates, features, times);
  const limitedBy = new Array<Limit>(features.rows);
  const lowerBound = new Float64Array(features.rows).map((_, row) => {
    const { lower, limit } = endsOf(candidates, { tau, censoringFloor }, readers(row));
    limitedBy[row] = limit;
    return lower === noEnd ? 0 : times[lower];
  });
  return { lowerBound, limitedBy };
}
