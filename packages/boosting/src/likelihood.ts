import type { SurvivalData } from "@tcsurv/core";
import { type Intervals, intervalOutcomes } from "@tcsurv/core/data";
import { hazardRatios, shapeCount, shapesFor } from "./shapes.ts";

/** Four numbers a row: the gradient along each shape, and the expected events, which are the curvature. */
export const momentCount: number = shapeCount + 1;

/**
 * The Poisson likelihood of a hazard for each row and interval, baseline × exp(Σ shape × the row's score), kept up to
 * date as trees are added. The baseline is always the best one for the scores.
 */
export class IntervalLikelihood {
  readonly shapes: number[][];
  readonly moments: Float64Array;
  readonly baseline: Float64Array;
  /** The log-likelihood of the rows that no tree is grown on, up to a constant. */
  validation = 0;

  private readonly data: SurvivalData;
  private readonly isAside: Uint8Array;
  /** By row and interval: weight × exposure × hazard ratio. A row reaches its first `lengths[row]` intervals. */
  private readonly risks: Float32Array;
  private readonly lengths: Int32Array;
  private readonly events: Float64Array;
  private readonly asideEvents: Float64Array;
  private asideLogRatios = 0;

  constructor(data: SurvivalData, intervals: Intervals, aside: Int32Array) {
    const [rows, count] = [data.time.length, intervals.edges.length];
    this.data = data;
    this.isAside = new Uint8Array(rows);
    for (const row of aside) this.isAside[row] = 1;
    this.risks = new Float32Array(rows * count);
    this.lengths = new Int32Array(rows);
    this.events = new Float64Array(count);
    this.asideEvents = new Float64Array(count);
    for (let k = 0; k < count; k++) {
      const { events, exposures } = intervalOutcomes(data, intervals, k);
      for (let row = 0; row < rows; row++) {
        this.risks[row * count + k] = data.weights[row] * exposures[row];
        if (exposures[row] > 0) this.lengths[row] = k + 1;
        this.events[k] += data.weights[row] * events[row];
        this.asideEvents[k] += data.weights[row] * events[row] * this.isAside[row];
      }
    }
    this.shapes = shapesFor(this.events);
    this.moments = new Float64Array(rows * momentCount);
    this.baseline = new Float64Array(count);
    // The first pass finds the baseline, and the second the moments under it.
    for (let pass = 0; pass < 2; pass++) this.add(new Uint8Array(rows), new Float32Array(shapeCount));
  }

  /** Moves each row's scores by the values of its leaf. One pass does it all, so the moments' baseline is a tree behind. */
  add(leaves: Uint8Array, values: Float32Array): void {
    const { shapes, moments, baseline, risks, lengths, isAside } = this;
    const { event, weights } = this.data;
    const count = baseline.length;
    const ratios = new Float64Array((values.length / shapeCount) * count);
    for (let leaf = 0; leaf * shapeCount < values.length; leaf++)
      hazardRatios(shapes, values, leaf * shapeCount, ratios.subarray(leaf * count, (leaf + 1) * count));
    const [, tilts, bends] = shapes.map((shape) => Float64Array.from(shape));
    const totals = new Float64Array(2 * count);
    for (let row = 0; row < leaves.length; row++) {
      const offset = row * count;
      const leafOffset = leaves[row] * count;
      const totalOffset = isAside[row] * count;
      const length = lengths[row];
      let expected = 0;
      let tilt = 0;
      let bend = 0;
      for (let k = 0; k < length; k++) {
        const risk = risks[offset + k] * ratios[leafOffset + k];
        risks[offset + k] = risk;
        totals[totalOffset + k] += risk;
        const mean = risk * baseline[k];
        expected += mean;
        tilt += mean * tilts[k];
        bend += mean * bends[k];
      }
      const observed = weights[row] * event[row];
      const last = Math.max(0, length - 1);
      moments[momentCount * row] = observed - expected;
      moments[momentCount * row + 1] = observed * tilts[last] - tilt;
      moments[momentCount * row + 2] = observed * bends[last] - bend;
      moments[momentCount * row + 3] = expected;
      if (isAside[row] && observed > 0) this.asideLogRatios += observed * Math.log(ratios[leafOffset + last]);
    }
    this.validation = this.asideLogRatios;
    for (let k = 0; k < count; k++) {
      baseline[k] = this.events[k] / (totals[k] + totals[count + k]);
      this.validation += this.asideEvents[k] * Math.log(baseline[k]) - baseline[k] * totals[count + k];
    }
  }
}
