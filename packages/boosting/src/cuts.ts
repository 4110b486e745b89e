import { order, range } from "@tcsurv/core/numerics";
import { binCount } from "./inputs.ts";
import { momentCount } from "./update.ts";

/** Hazards are nearer proportional than not, so the tilt and the bend count for less, in splits and in steps. */
export const emphasis: readonly number[] = [1, 0.5, 0.25];
/** A split must gain this much χ², so that trees are only as deep as the data can bear. */
const leastGain = 4;
/** Less than this share of a node's expected events is the rounding left in an empty bin. */
const negligible = 1e-9;
const inOrder = range(binCount);

export interface Cut {
  /** Beyond the least that a split must have. */
  readonly gain: number;
  /** The bins that go right. */
  readonly right: Int32Array;
}

/**
 * The cut of one node's histogram that raises the penalised likelihood most.
 * A category's levels are first put in order of their shrunken log hazard ratios.
 */
export function bestCut(histogram: Float64Array, ridge: number, isCategory: boolean): Cut {
  let level = 0;
  let tilt = 0;
  let bend = 0;
  let expected = 0;
  for (let at = 0; at < histogram.length; at += momentCount) {
    level += histogram[at];
    tilt += histogram[at + 1];
    bend += histogram[at + 2];
    expected += histogram[at + 3];
  }
  const least = negligible * expected;
  const { bins, noise } = isCategory
    ? rankedLevels(histogram, ridge, level / (expected + ridge))
    : { bins: inOrder, noise: 0 };
  const whole = worth(level, tilt, bend, expected + ridge);
  let gain = 0;
  let cut = binCount;
  let leftLevel = 0;
  let leftTilt = 0;
  let leftBend = 0;
  let left = 0;
  for (let k = 0; k < binCount; k++) {
    const at = bins[k] * momentCount;
    leftLevel += histogram[at];
    leftTilt += histogram[at + 1];
    leftBend += histogram[at + 2];
    left += histogram[at + 3];
    if (histogram[at + 3] <= least || expected - left <= least) continue;
    const parts =
      worth(leftLevel, leftTilt, leftBend, left + ridge) +
      worth(level - leftLevel, tilt - leftTilt, bend - leftBend, expected - left + ridge);
    if (parts - whole > gain) {
      gain = parts - whole;
      cut = k + 1;
    }
  }
  return { gain: gain - leastGain - noise, right: bins.subarray(cut) };
}

/** With the χ² that an order chosen on these same rows would gain from noise alone: 2/π for each level beyond two. */
function rankedLevels(
  histogram: Float64Array,
  ridge: number,
  mean: number,
): { bins: Int32Array; noise: number } {
  const effects = new Float64Array(binCount);
  let levels = 0;
  for (let bin = 0; bin < binCount; bin++) {
    const expected = histogram[bin * momentCount + 3];
    if (expected <= negligible) continue;
    effects[bin] = (histogram[bin * momentCount] - mean * expected) / (expected + ridge);
    levels += Math.min(1, expected);
  }
  return { bins: order(effects), noise: (2 / Math.PI) * Math.max(0, levels - 2) };
}

function worth(level: number, tilt: number, bend: number, curvature: number): number {
  return (level * level + emphasis[1] * tilt * tilt + emphasis[2] * bend * bend) / curvature;
}
