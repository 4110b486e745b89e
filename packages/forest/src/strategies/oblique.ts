import { cholesky, type Random, range } from "@tcsurv/core/numerics";
import type { Binned } from "../binning.ts";
import type { Splitter } from "../splitting.ts";
import type { Planes } from "../trees.ts";
import { levelsOf } from "./levels.ts";
import { drawFeatures, type Growth, type NodeSplit, type Strategy, type StrategyMaker } from "./strategy.ts";

/** Draws of features before a node is left as a leaf. */
const attempts = 3;
/** More would fit noise: the slopes have already been fitted to these same rows. */
const cutsTried = 2;
/** On the slopes, in rows' worth of information. It only keeps small nodes solvable. */
const ridgeRows = 0.5;

/** Cuts a Cox model's linear predictor in a few features, after Jaeger et al. (arXiv:2208.01129). */
export const obliqueSplits: StrategyMaker = (...parts) => new ObliqueSplits(...parts);

class ObliqueSplits implements Strategy {
  private readonly data: Binned;
  private readonly growth: Growth;
  private readonly splitter: Splitter;
  private readonly random: Random;
  private readonly levels: number[][];
  private readonly features: Int32Array;
  /** The drawn features' values in the current node, then its projections, by place in the node. */
  private readonly columns: Float64Array[];
  private readonly projections: Float64Array;
  private readonly information: Float64Array;
  /** By row: how many of the cuts tried lie below its projection. */
  private readonly bins: Uint8Array;
  private readonly kept = {
    starts: [0],
    features: [] as number[],
    slopes: [] as number[],
    cuts: [] as number[],
  };

  constructor(data: Binned, growth: Growth, splitter: Splitter, random: Random) {
    this.data = data;
    this.growth = growth;
    this.splitter = splitter;
    this.random = random;
    this.levels = data.bins.map((bins, j) => levelsOf(bins, data.cuts[j]));
    this.features = range(data.bins.length);
    const rows = data.rows.length;
    this.columns = Array.from(
      { length: Math.min(growth.featuresPerSplit, data.bins.length) },
      () => new Float64Array(rows),
    );
    this.projections = new Float64Array(rows);
    this.information = new Float64Array(this.columns.length ** 2);
    this.bins = new Uint8Array(rows);
  }

  find(sample: Int32Array, start: number, end: number): NodeSplit | undefined {
    const { splitter, growth, kept, bins } = this;
    const rows = sample.subarray(start, end);
    for (let attempt = 0; attempt < attempts; attempt++) {
      const drawn = this.draw(rows);
      if (drawn.length === 0) return undefined;
      const slopes = this.newtonStep(drawn.length, start, end);
      const cuts = this.cutAtRandom(slopes, rows);
      splitter.forget();
      splitter.consider(0, bins, sample, start, end, growth.leafSize);
      if (splitter.label < 0 || splitter.score <= growth.minScore) continue;
      kept.starts.push(kept.features.push(...drawn));
      kept.slopes.push(...slopes);
      return { label: kept.cuts.push(cuts[splitter.bin]) - 1, bins, bin: splitter.bin };
    }
    return undefined;
  }

  /** Fills the columns with features that vary among the rows. */
  private draw(rows: Int32Array): number[] {
    const drawn: number[] = [];
    drawFeatures(this.features, this.columns.length, this.random, (feature) => {
      const bins = this.data.bins[feature];
      const levels = this.levels[feature];
      const column = this.columns[drawn.length];
      const first = bins[rows[0]];
      let differences = 0;
      for (let i = 0; i < rows.length; i++) {
        const bin = bins[rows[i]];
        column[i] = levels[bin];
        differences |= bin ^ first;
      }
      if (differences !== 0) drawn.push(feature);
      return differences !== 0;
    });
    return drawn;
  }

  /** One step from β = 0, with the exact score and the Poisson information that the splitter's variance uses too. */
  private newtonStep(count: number, start: number, end: number): Float32Array {
    const score = new Float64Array(count);
    this.addUp(score, start, end);
    const ridge = new Float64Array(count).fill((ridgeRows * this.splitter.totalExpected) / (end - start));
    return new Float32Array(cholesky(this.information, ridge).solve(score));
  }

  /** Fills in the score, and the lower triangle of the information. */
  private addUp(score: Float64Array, start: number, end: number): void {
    const { columns, information, projections: weighted } = this;
    const count = score.length;
    const { residuals, expected, totalExpected } = this.splitter;
    const size = end - start;
    for (let j = 0; j < count; j++) {
      const x = columns[j];
      let mean = 0;
      let slope = 0;
      for (let i = 0; i < size; i++) {
        mean += expected[start + i] * x[i];
        slope += residuals[start + i] * x[i];
      }
      score[j] = slope;
      mean /= totalExpected;
      for (let i = 0; i < size; i++) weighted[i] = expected[start + i] * (x[i] - mean);
      // Three sums at once, so that no addition waits for the last. Any beyond the diagonal repeat it.
      for (let k = 0; k <= j; k += 3) {
        const second = Math.min(j, k + 1);
        const third = Math.min(j, k + 2);
        const a = columns[k];
        const b = columns[second];
        const c = columns[third];
        let withA = 0;
        let withB = 0;
        let withC = 0;
        for (let i = 0; i < size; i++) {
          withA += weighted[i] * a[i];
          withB += weighted[i] * b[i];
          withC += weighted[i] * c[i];
        }
        information[j * count + k] = withA;
        information[j * count + second] = withB;
        information[j * count + third] = withC;
      }
    }
  }

  /** Projects the rows, takes a few of them as cuts, and bins all by those. Rounded as they are saved. */
  private cutAtRandom(slopes: Float32Array, rows: Int32Array): Float32Array {
    const { columns, projections, bins } = this;
    projections.fill(0, 0, rows.length);
    slopes.forEach((slope, j) => {
      const x = columns[j];
      for (let i = 0; i < rows.length; i++) projections[i] += slope * x[i];
    });
    const cuts = new Float32Array(cutsTried).map(() => projections[this.random.below(rows.length)]).sort();
    for (let i = 0; i < rows.length; i++) {
      const projection = Math.fround(projections[i]);
      let bin = 0;
      for (let k = 0; k < cutsTried; k++) bin += Number(projection > cuts[k]);
      bins[rows[i]] = bin;
    }
    return cuts;
  }

  planes(): Planes {
    const { starts, features, slopes, cuts } = this.kept;
    return {
      levels: this.levels,
      starts: new Int32Array(starts),
      features: new Int32Array(features),
      slopes: new Float32Array(slopes),
      cuts: new Float32Array(cuts),
    };
  }
}
