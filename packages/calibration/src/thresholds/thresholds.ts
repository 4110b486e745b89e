import { countAtMost, groupRows } from "@tcsurv/core/numerics";

/** One τ, and the cases that it is for. */
export interface Threshold {
  /** Null for every case. */
  readonly group: string | null;
  /** The time that they have already lasted, since any entry. */
  readonly survived: number;
  readonly tau: number;
  readonly censoringFloor: number;
  /** The τ that stands for it when interpolating between landmarks. */
  readonly nearbyTau: number;
}

/** Two landmarks' τ differ mostly by chance, which interpolation averages away. Where they differ by more, the smaller rules. */
const mostAboveNeighbour = 1.2;

/**
 * Gives the τ and the floor for a case that has lasted some steps of the grid. Undefined for an unknown group, and past
 * a group's last landmark.
 */
export function thresholdFinder(
  thresholds: readonly Threshold[],
  times: Float64Array,
): (group: string | null, lasted: number) => Pick<Threshold, "tau" | "censoringFloor"> | undefined {
  const inOrder = thresholds
    .map((threshold) => ({ ...threshold, lasted: stepsLasted(times, threshold.survived) }))
    .sort((a, b) => a.lasted - b.lasted);
  const byGroup = new Map(
    Array.from(groupRows(inOrder.map(({ group }) => group)), ([group, places]) => [
      group,
      places.map((place) => inOrder[place]),
    ]),
  );
  return (group, lasted) => {
    const own = byGroup.get(group) ?? [];
    const next = own.findIndex((threshold) => threshold.lasted >= lasted);
    if (next < 0 || own[next].lasted === lasted) return own[next];
    const before = own[next - 1];
    const after = own[next];
    const along = (lasted - before.lasted) / (after.lasted - before.lasted);
    const between = (1 - along) * before.nearbyTau + along * after.nearbyTau;
    return {
      tau: Math.min(between, mostAboveNeighbour * Math.min(before.nearbyTau, after.nearbyTau)),
      censoringFloor: Math.max(before.censoringFloor, after.censoringFloor),
    };
  };
}

/** Having lasted 0 says nothing, so that a new case's events at time 0 are still to come. */
export function stepsLasted(times: Float64Array, elapsed: number): number {
  return elapsed > 0 ? countAtMost(times, elapsed) : 0;
}

/** A time by which just that many steps have been lasted. */
export function timeLasted(times: Float64Array, lasted: number): number {
  return lasted > 0 ? times[lasted - 1] || times[lasted] / 2 : 0;
}
