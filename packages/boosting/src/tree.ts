import { momentCount } from "./likelihood.ts";
import { shapeCount } from "./shapes.ts";

export const binCount = 64;
/** A node that is not split has this for its bin, which sends every row left. */
const noSplit = 255;

/** A complete binary tree. The children of node i are 2i + 1 and 2i + 2, and bins up to a node's own go left. */
export interface Tree {
  readonly features: Int32Array;
  readonly bins: Uint8Array;
  /** For each leaf, its step along each shape. */
  readonly values: Float32Array;
}

export interface TreeSettings {
  readonly depth: number;
  readonly learningRate: number;
  /** In expected events. */
  readonly ridge: number;
}

/** Hazards are nearer proportional than not, so the tilt and the bend count for less, in splits and in steps. */
const emphasis = [1, 0.5, 0.25];
/** A split must gain this much χ², so that trees are only as deep as the data can bear. */
const leastGain = 4;
/** No Newton step is longer, since the curvature can be near 0 where an event was thought all but impossible. */
const longestStep = 3;

/** Grows a level at a time on the `sample` of rows, trying only the `tried` features. */
export function growTree(
  columns: readonly Uint8Array[],
  allMoments: Float64Array,
  sample: Int32Array,
  tried: Int32Array,
  { depth, learningRate, ridge }: TreeSettings,
): Tree {
  const moments = new Float64Array(sample.length * momentCount);
  for (let i = 0; i < sample.length; i++)
    for (let m = 0; m < momentCount; m++)
      moments[i * momentCount + m] = allMoments[sample[i] * momentCount + m];
  const features = new Int32Array(2 ** depth - 1);
  const bins = new Uint8Array(features.length).fill(noSplit);
  /** Each sampled row's node, counted from the first of its level. */
  const places = new Uint8Array(sample.length);

  for (let width = 1; width <= features.length; width *= 2) {
    const gains = new Float64Array(width).fill(leastGain);
    const histograms = new Float64Array(width * binCount * momentCount);
    for (const feature of tried) {
      fillHistograms(histograms, columns[feature], moments, sample, places);
      for (let place = 0; place < width; place++) {
        const { gain, bin } = bestCut(histograms, place * binCount * momentCount, ridge);
        if (gain <= gains[place]) continue;
        gains[place] = gain;
        features[width - 1 + place] = feature;
        bins[width - 1 + place] = bin;
      }
    }
    for (let i = 0; i < sample.length; i++) {
      const node = width - 1 + places[i];
      places[i] = 2 * places[i] + ((bins[node] - columns[features[node]][sample[i]]) >>> 31);
    }
  }

  const totals = new Float64Array(2 ** depth * momentCount);
  for (let i = 0; i < sample.length; i++)
    for (let m = 0; m < momentCount; m++) totals[places[i] * momentCount + m] += moments[i * momentCount + m];
  const values = new Float32Array(2 ** depth * shapeCount).map((_, at) => {
    const [leaf, shape] = [Math.floor(at / shapeCount), at % shapeCount];
    const step = totals[leaf * momentCount + shape] / (totals[leaf * momentCount + shapeCount] + ridge);
    return learningRate * emphasis[shape] * Math.max(-longestStep, Math.min(longestStep, step));
  });
  return { features, bins, values };
}

function fillHistograms(
  histograms: Float64Array,
  column: Uint8Array,
  moments: Float64Array,
  sample: Int32Array,
  places: Uint8Array,
): void {
  histograms.fill(0);
  for (let i = 0, from = 0; i < sample.length; i++, from += momentCount) {
    const to = (places[i] * binCount + column[sample[i]]) * momentCount;
    histograms[to] += moments[from];
    histograms[to + 1] += moments[from + 1];
    histograms[to + 2] += moments[from + 2];
    histograms[to + 3] += moments[from + 3];
  }
}

/** The cut of one node's histogram that raises the penalised likelihood most. */
function bestCut(histograms: Float64Array, offset: number, ridge: number): { gain: number; bin: number } {
  const last = offset + (binCount - 1) * momentCount;
  for (let at = offset + momentCount; at < last + momentCount; at++)
    histograms[at] += histograms[at - momentCount];
  const [level, tilt, bend, expected] = [
    histograms[last],
    histograms[last + 1],
    histograms[last + 2],
    histograms[last + 3],
  ];
  const whole = worth(level, tilt, bend, expected + ridge);
  let gain = 0;
  let bin = noSplit;
  for (let at = offset, previous = 0; at < last && histograms[at + 3] < expected; at += momentCount) {
    const left = histograms[at + 3];
    if (left === previous) continue;
    previous = left;
    const parts =
      worth(histograms[at], histograms[at + 1], histograms[at + 2], left + ridge) +
      worth(
        level - histograms[at],
        tilt - histograms[at + 1],
        bend - histograms[at + 2],
        expected - left + ridge,
      );
    if (parts - whole <= gain) continue;
    gain = parts - whole;
    bin = (at - offset) / momentCount;
  }
  return { gain, bin };
}

function worth(level: number, tilt: number, bend: number, curvature: number): number {
  return (level * level + emphasis[1] * tilt * tilt + emphasis[2] * bend * bend) / curvature;
}

/** Every row's leaf. */
export function leavesOf(
  { features, bins }: Tree,
  columns: readonly Uint8Array[],
  leaves: Uint8Array,
): Uint8Array {
  leaves.fill(0);
  for (let first = 0; first < features.length; first = 2 * first + 1) {
    for (let row = 0; row < leaves.length; row++) {
      const node = first + leaves[row];
      leaves[row] = 2 * leaves[row] + ((bins[node] - columns[features[node]][row]) >>> 31);
    }
  }
  return leaves;
}
