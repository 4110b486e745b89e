import type { SurvivalData } from "@tcsurv/core";
import { type Intervals, intervalOutcomes } from "@tcsurv/core/data";
import { hazardRatios, shapeCount, shapesFor } from "./shapes.ts";
import { lanes, momentCount, rowArraysFor } from "./update.ts";

/** Totals are kept in single precision for this many rows at a time. */
const blockRows = 256;

/**
 * The Poisson likelihood of a hazard for each row and interval, baseline × exp(Σ shape × the row's score), kept up to
 * date as trees are added. The baseline is always the best one for the scores.
 */
export class IntervalLikelihood {
  readonly shapes: number[][];
  readonly rows: ReturnType<typeof rowArraysFor>;
  readonly baseline: Float64Array;
  /** The log-likelihood of the rows that no tree is grown on, up to a constant. */
  validation = 0;

  private readonly events: Float64Array;
  private readonly asideEvents: Float64Array;
  /** Those of the rows set aside that had the event, and the sum of their weighted log hazard ratios. */
  private readonly asideEnded: Int32Array;
  private asideLogRatios = 0;

  constructor(data: SurvivalData, intervals: Intervals, aside: Int32Array, mostLeaves: number) {
    const count = intervals.edges.length;
    this.rows = rowArraysFor(data.time.length, mostLeaves);
    const { risks, observed, isAside } = this.rows;
    for (const row of aside) isAside[row] = 1;
    this.events = new Float64Array(count);
    this.asideEvents = new Float64Array(count);
    this.baseline = new Float64Array(count);
    const endedIn = new Uint8Array(data.time.length);
    for (let k = 0; k < count; k++) {
      const { events, exposures } = intervalOutcomes(data, intervals, k);
      for (let row = 0; row < events.length; row++) {
        risks[row * lanes + k] = data.weights[row] * exposures[row];
        if (!events[row]) continue;
        endedIn[row] = k;
        this.events[k] += data.weights[row];
        this.asideEvents[k] += data.weights[row] * isAside[row];
      }
    }
    this.shapes = shapesFor(this.events);
    for (let row = 0; row < endedIn.length; row++)
      for (let shape = 0; shape < shapeCount && data.event[row]; shape++)
        observed[row * momentCount + shape] = data.weights[row] * this.shapes[shape][endedIn[row]];
    this.asideEnded = aside.filter((row) => data.event[row]);
    // The first pass finds the baseline, and the second the moments under it.
    for (let pass = 0; pass < 2; pass++) this.add(new Float32Array(shapeCount));
  }

  /** Moves each row's scores by the values of its leaf. One pass does it all, so the moments' baseline is a tree behind. */
  add(values: Float32Array): void {
    const { shapes, baseline, asideEnded } = this;
    const { observed, leaves, ratios, loadings, totals, update } = this.rows;
    const count = baseline.length;
    const ofLeaf = new Float64Array(count);
    for (let leaf = 0; leaf * shapeCount < values.length; leaf++)
      ratios.set(hazardRatios(shapes, values, leaf * shapeCount, ofLeaf), leaf * lanes);
    for (const [s, shape] of shapes.entries())
      loadings.set(
        shape.map((value, k) => value * baseline[k]),
        s * lanes,
      );
    const sums = new Float64Array(totals.length);
    for (let first = 0; first < leaves.length; first += blockRows) {
      totals.fill(0);
      update(first, Math.min(leaves.length, first + blockRows));
      for (let k = 0; k < sums.length; k++) sums[k] += totals[k];
    }
    let gained = 0;
    for (let i = 0; i < asideEnded.length; i++)
      for (let shape = 0, row = asideEnded[i]; shape < shapeCount; shape++)
        gained += observed[row * momentCount + shape] * values[leaves[row] * shapeCount + shape];
    this.asideLogRatios += gained;
    this.validation = this.asideLogRatios;
    for (let k = 0; k < count; k++) {
      baseline[k] = this.events[k] / (sums[k] + sums[lanes + k]);
      this.validation += this.asideEvents[k] * Math.log(baseline[k]) - baseline[k] * sums[lanes + k];
    }
  }
}
