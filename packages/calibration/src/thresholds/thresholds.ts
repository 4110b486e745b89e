import { countAtMost, groupRows } from "@tcsurv/core/numerics";

/** One τ, and the cases that it is for. */
export interface Threshold {
  /** Null for every case. */
  readonly group: number | null;
  /** The steps of the grid that the case has already lasted. */
  readonly lasted: number;
  readonly tau: number;
  readonly censoringFloor: number;
  /** The most that it lends to the times between it and its neighbours. */
  readonly nearbyTau: number;
}

/** Two landmarks' τ differ mostly by chance, which interpolation averages away. Where they differ by more, the smaller rules. */
const mostAboveNeighbour = 1.2;

/** Gives the τ and the floor for a case. Undefined for an unknown group, and past a group's last landmark. */
export function thresholdFinder(
  thresholds: readonly Threshold[],
): (group: number | null, lasted: number) => Pick<Threshold, "tau" | "censoringFloor"> | undefined {
  const byGroup = new Map(
    Array.from(groupRows(thresholds.map(({ group }) => group)), ([group, places]) => [
      group,
      places.map((place) => thresholds[place]).sort((a, b) => a.lasted - b.lasted),
    ]),
  );
  return (group, lasted) => {
    const own = byGroup.get(group) ?? [];
    const next = own.findIndex((threshold) => threshold.lasted >= lasted);
    if (next < 0 || own[next].lasted === lasted) return own[next];
    const [before, after] = [own[next - 1], own[next]];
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
