import { sum } from "@tcsurv/core/numerics";
import type { StudyRows } from "./cohort.ts";
import { groupSizesAt, stepsOf } from "./curve.ts";
import { observedMinusExpectedTest } from "./group-test.ts";
import type { GroupTest } from "./results.ts";
import { type StratifiedRows, strataOf } from "./strata.ts";

/** Gray's (1988) test that `count` groups have one cumulative incidence. It takes independent cases, watched from time 0. */
export function grayTestOf(cohort: StratifiedRows, count: number): GroupTest | null {
  const excess = new Float64Array(count);
  const covariance = new Float64Array(count * count);
  for (const stratum of strataOf(cohort)) addStratum(stratum.cohort, excess, covariance);
  return observedMinusExpectedTest(excess, covariance);
}

/** The share of a count's variance that is left when `tied` of `size` cases end at once. */
const afterTies = (tied: number, size: number): number => (tied > 1 ? 1 - (tied - 1) / (size - 1) : 1);

/**
 * An ending in group r moves the excesses at once, along the contrast of r with all groups, and through r's curves it also
 * moves every later term. The covariance sums the squares of those moves. Gathering each one's products with the earlier
 * ones as the later terms arrive takes one pass.
 */
function addStratum(cohort: StudyRows, excess: Float64Array, covariance: Float64Array): void {
  const count = excess.length;
  const eventFree = new Float64Array(count).fill(1);
  const incidence = new Float64Array(count);
  let pooled = 0;
  // For each group, over its endings so far: the variance of their lasting effect, and its covariance with the excesses.
  const lasting = new Float64Array(count);
  const carried = Array.from(lasting, () => new Float64Array(count));

  for (const { sizes, events, competing } of groupSizesAt(cohort, stepsOf(cohort), count)) {
    // How many would be at risk if none had ended, and how many if only the event removed them.
    const uncensored = sizes.map((size, r) => (size > 0 ? size / eventFree[r] : 0));
    const open = uncensored.map((size, r) => size * (1 - incidence[r]));
    const allEvents = sum(events);
    const allUncensored = sum(uncensored);
    const allOpen = sum(open);
    const shares = uncensored.map((size) => size / allUncensored);
    const rise = allEvents / allUncensored;
    const hazard = rise / (1 - pooled);
    pooled += rise;

    const mixed = new Float64Array(count);
    for (let r = 0; r < count; r++) {
      if (sizes[r] === 0) continue;
      const before = eventFree[r];
      eventFree[r] *= 1 - (events[r] + competing[r]) / sizes[r];
      incidence[r] += (before * events[r]) / sizes[r];
      const reach = eventFree[r] > 0 ? (1 - pooled) / eventFree[r] : 0;
      if (allEvents > 0) {
        excess[r] += events[r] - (allEvents * open[r]) / allOpen;
        const variance = (afterTies(allEvents, allUncensored * before) * rise) / uncensored[r];
        const square = variance + lasting[r] * hazard ** 2;
        const cross = variance * (1 - reach) + lasting[r] * hazard;
        for (let k = 0; k < count; k++) {
          const contrast = uncensored[r] * (Number(k === r) - shares[k]);
          const half = uncensored[r] * ((square * contrast) / 2 + hazard * carried[r][k]);
          covariance[r * count + k] += half;
          covariance[k * count + r] += half;
          mixed[k] += half;
          carried[r][k] += cross * contrast;
        }
        lasting[r] += variance * (1 - reach) ** 2;
      }
      lasting[r] += afterTies(competing[r], sizes[r]) * competing[r] * (reach / uncensored[r]) ** 2;
    }
    for (let j = 0; j < count && allEvents > 0; j++)
      for (let k = 0; k < count; k++)
        covariance[j * count + k] -= shares[j] * mixed[k] + mixed[j] * shares[k];
  }
}
