import { range } from "@tcsurv/core/numerics";
import { bestCut, type Cut, emphasis } from "./cuts.ts";
import { binCount, type TreeInput } from "./inputs.ts";
import { shapeCount } from "./shapes.ts";
import { momentCount } from "./update.ts";

/** A complete binary tree. The children of node i are 2i + 1 and 2i + 2. */
export interface Tree {
  /** The input that each node splits on. */
  readonly features: Int32Array;
  /** Two numbers a node, with a bit for each bin: 1 if it goes right. A node that is not split sends every row left. */
  readonly sides: Int32Array;
  /** For each leaf, its step along each shape. */
  readonly values: Float32Array;
}

export const sideOf = (sides: Int32Array, node: number, bin: number): number =>
  (sides[2 * node + (bin >> 5)] >>> bin) & 1;

export function sendRight(sides: Int32Array, node: number, bins: Iterable<number>): void {
  for (const bin of bins) sides[2 * node + (bin >> 5)] |= 1 << bin;
}

export interface TreeSettings {
  readonly depth: number;
  readonly learningRate: number;
  /** In expected events. */
  readonly ridge: number;
}

/** No Newton step is longer, since the curvature can be near 0 where an event was thought all but impossible. */
const longestStep = 3;
/** About what the best cut of a few inputs gains from noise alone. */
const noiseGain = 6;
const histogramSize = binCount * momentCount;

/** A split, and the inputs of those above it. */
interface Split extends Cut {
  readonly input: number;
  readonly above: readonly number[];
}

/** Grows trees a level at a time, and finds every row's leaf on the way. */
export class TreeGrower {
  /** In the last tree. While it grows, each row's node, counted from the first of its level. */
  private readonly leaves: Uint8Array;
  private readonly inputs: readonly TreeInput[];
  private readonly columns: readonly Uint8Array[];
  private readonly settings: TreeSettings;
  /** The rows whose histograms are being filled: each one's number, its moments, and where its node's histogram starts. */
  private readonly rows: Int32Array;
  private readonly moments: Float32Array;
  private readonly offsets: Int32Array;
  /**
   * A split that paid far more below others than any did at the root marks an interaction, which a greedy tree meets only
   * by luck. The next tree opens with it.
   */
  private opening: Split | undefined;

  constructor(
    inputs: readonly TreeInput[],
    columns: readonly Uint8Array[],
    leaves: Uint8Array,
    settings: TreeSettings,
  ) {
    this.inputs = inputs;
    this.columns = columns;
    this.settings = settings;
    this.leaves = leaves;
    const rows = leaves.length;
    this.rows = new Int32Array(rows);
    this.offsets = new Int32Array(rows);
    this.moments = new Float32Array(rows * momentCount);
  }

  /** On the `sample` of rows, trying about as many inputs as are `drawn`. */
  grow(moments: Float32Array, sample: Int32Array, drawn: Int32Array): Tree {
    const { opening } = this;
    const tried = opening ? Int32Array.from(new Set([opening.input, ...opening.above, ...drawn])) : drawn;
    const splits: Split[] = [];
    let rootGain = 0;
    const { depth, learningRate, ridge } = this.settings;
    const features = new Int32Array(2 ** depth - 1);
    const sides = new Int32Array(2 * features.length);
    let histograms: Float64Array[] = [];
    /** The moments of each node of the level. */
    let totals = new Float64Array(momentCount);
    this.leaves.fill(0);

    for (let width = 1; width <= features.length; width *= 2) {
      histograms = this.histogramsOf(width, totals, histograms, moments, sample, tried);
      totals = new Float64Array(2 * width * momentCount);
      for (let place = 0; place < width; place++) {
        const node = width - 1 + place;
        const own = (t: number): Float64Array =>
          histograms[t].subarray(place * histogramSize, (place + 1) * histogramSize);
        const cuts = Array.from(tried, (input, t) =>
          bestCut(own(t), ridge, this.inputs[input].indicators !== undefined),
        );
        let best = cuts.reduce((most, { gain }, t) => (gain > cuts[most].gain ? t : most), 0);
        if (node === 0) rootGain = cuts[best].gain;
        if (node === 0 && opening) {
          best = 0;
          cuts[0] = opening;
        }
        const parent = splits[(node - 1) >> 1];
        splits[node] = {
          ...cuts[best],
          input: tried[best],
          above: parent ? [...parent.above, parent.input] : [],
        };
        if (cuts[best].gain > 0) {
          features[node] = tried[best];
          sendRight(sides, node, cuts[best].right);
        }
        own(best).forEach((moment, at) => {
          totals[(2 * place + sideOf(sides, node, at >> 2)) * momentCount + (at % momentCount)] += moment;
        });
      }
      this.descend(width, features, sides);
    }

    const [strongest] = splits.slice(1).sort((a, b) => b.gain - a.gain);
    this.opening = strongest?.gain > 2 * Math.max(rootGain, noiseGain) ? strongest : undefined;
    const values = new Float32Array(2 ** depth * shapeCount).map((_, at) => {
      const leaf = Math.floor(at / shapeCount);
      const shape = at % shapeCount;
      const step = totals[leaf * momentCount + shape] / (totals[leaf * momentCount + shapeCount] + ridge);
      return learningRate * emphasis[shape] * Math.max(-longestStep, Math.min(longestStep, step));
    });
    return { features, sides, values };
  }

  /** For each input tried, those of a level's nodes. Of two siblings only the smaller is added up: the other is the rest. */
  private histogramsOf(
    width: number,
    totals: Float64Array,
    parents: readonly Float64Array[],
    moments: Float32Array,
    sample: Int32Array,
    tried: Int32Array,
  ): Float64Array[] {
    const sizeOf = (place: number): number => totals[place * momentCount + shapeCount];
    const isAdded = Uint8Array.from(range(width), (place) =>
      Number(
        width === 1 ||
          sizeOf(place) < sizeOf(place ^ 1) ||
          (sizeOf(place) === sizeOf(place ^ 1) && place % 2 === 1),
      ),
    );
    const count = this.gather(isAdded, moments, sample);
    return Array.from(tried, (input, t) => {
      const histograms = this.added(new Float64Array(width * histogramSize), this.columns[input], count);
      for (let place = 0; place < width; place++) {
        if (isAdded[place]) continue;
        const [to, parent, sibling] = [place, place >> 1, place ^ 1].map((node) => node * histogramSize);
        for (let at = 0; at < histogramSize; at++)
          histograms[to + at] = parents[t][parent + at] - histograms[sibling + at];
      }
      return histograms;
    });
  }

  private gather(isAdded: Uint8Array, all: Float32Array, sample: Int32Array): number {
    const { leaves, rows, offsets, moments } = this;
    let count = 0;
    for (let i = 0; i < sample.length; i++) {
      // Written in any case and kept only if wanted, which avoids a branch that cannot be predicted.
      rows[count] = sample[i];
      count += isAdded[leaves[sample[i]]];
    }
    for (let i = 0; i < count; i++) {
      offsets[i] = leaves[rows[i]] * histogramSize;
      for (let m = 0; m < momentCount; m++) moments[i * momentCount + m] = all[rows[i] * momentCount + m];
    }
    return count;
  }

  private added(histograms: Float64Array, column: Uint8Array, count: number): Float64Array {
    const { rows, offsets, moments } = this;
    // `| 0` spares the checks for overflow.
    for (let i = 0, from = 0; i < count; i++, from = (from + 4) | 0) {
      const to = (offsets[i] + (column[rows[i]] << 2)) | 0;
      histograms[to] += moments[from];
      histograms[(to + 1) | 0] += moments[(from + 1) | 0];
      histograms[(to + 2) | 0] += moments[(from + 2) | 0];
      histograms[(to + 3) | 0] += moments[(from + 3) | 0];
    }
    return histograms;
  }

  /** Takes every row one level down. */
  private descend(width: number, features: Int32Array, sides: Int32Array): void {
    const { leaves } = this;
    const columns = Array.from(range(width), (place) => this.columns[features[width - 1 + place]]);
    const next = new Uint8Array(width * binCount).map(
      (_, at) => 2 * (at >> 6) + sideOf(sides, width - 1 + (at >> 6), at % binCount),
    );
    for (let row = 0; row < leaves.length; row++) {
      const place = leaves[row];
      leaves[row] = next[(place << 6) | columns[place][row]];
    }
  }
}
