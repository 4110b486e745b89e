import { sweepRiskSets } from "@tcsurv/core/data";
import { type Binned, mostBins } from "./binning.ts";

/**
 * Finds log-rank splits by the method of Sverdrup, Yang and LeBlanc. With γ the node's Nelson–Aalen
 * cumulative hazard at a row's time, the left side's U = Σ(δ − γ) is the exact log-rank numerator,
 * and E = Σγ gives it a Poisson variance. Both add up over bins, so each candidate costs O(1).
 */
export class Splitter {
  /** The best split of the current node so far: bins up to `bin` of the candidate labelled `label` go left. */
  score = 0;
  label = -1;
  bin = 0;
  /** The current node's Nelson–Aalen increments: the first `jumps` entries. */
  jumps = 0;
  readonly jumpSteps: Uint8Array = new Uint8Array(256);
  readonly jumpHazards: Float64Array = new Float64Array(256);

  /** δ − γ and γ, weighted, by place in the sample. */
  readonly residuals: Float64Array;
  readonly expected: Float64Array;
  totalExpected = 0;

  private readonly data: Binned;
  private readonly binResiduals = new Float64Array(mostBins);
  private readonly binExpected = new Float64Array(mostBins);
  private readonly binRows = new Int32Array(mostBins);

  constructor(data: Binned) {
    this.data = data;
    this.residuals = new Float64Array(data.rows.length);
    this.expected = new Float64Array(data.rows.length);
  }

  /** Starts on the node made of `sample[start…end)`, which is in order of time. */
  enter(sample: Int32Array, start: number, end: number): void {
    const { steps, event, weights } = this.data;
    const { residuals, expected, jumpSteps, jumpHazards } = this;
    let jumps = 0;
    sweepRiskSets(
      { time: steps, event, weights },
      sample.subarray(start, end),
      (first, _end, failed, survivors) => {
        if (failed === 0) return;
        jumpSteps[jumps] = steps[sample[start + first]] - 1;
        jumpHazards[jumps++] = failed / (failed + survivors);
      },
    );
    let hazard = 0;
    let total = 0;
    for (let i = start, next = jumps - 1; i < end; i++) {
      const row = sample[i];
      if (next >= 0 && jumpSteps[next] < steps[row]) hazard += jumpHazards[next--];
      expected[i] = weights[row] * hazard;
      residuals[i] = weights[row] * event[row] - expected[i];
      total += expected[i];
    }
    this.jumps = jumps;
    this.totalExpected = total;
    this.forget();
  }

  forget(): void {
    this.score = 0;
    this.label = -1;
  }

  /** Tries every cut of the rows' `bins` that leaves `leafSize` rows on both sides. False if there is none. */
  consider(
    label: number,
    bins: Uint8Array,
    sample: Int32Array,
    start: number,
    end: number,
    leafSize: number,
  ): boolean {
    const { residuals, expected, binResiduals, binExpected, binRows, totalExpected } = this;
    for (let i = start; i < end; i++) {
      const bin = bins[sample[i]];
      binResiduals[bin] += residuals[i];
      binExpected[bin] += expected[i];
      binRows[bin]++;
    }
    const size = end - start;
    const leastExpected = 1e-9 * totalExpected;
    let splittable = false;
    let residual = 0;
    let left = 0;
    for (let bin = 0, rows = 0, previous = 0; rows < size; bin++) {
      if (binRows[bin] === 0) continue;
      if (rows >= leafSize && size - rows >= leafSize) {
        splittable = true;
        const right = totalExpected - left;
        // U² (1/E + 1/(Γ − E)), compared without dividing.
        const numerator = residual * residual * totalExpected;
        if (numerator > this.score * left * right && left > leastExpected && right > leastExpected) {
          this.score = numerator / (left * right);
          this.label = label;
          this.bin = (previous + bin - 1) >>> 1;
        }
      }
      residual += binResiduals[bin];
      left += binExpected[bin];
      rows += binRows[bin];
      previous = bin;
      binResiduals[bin] = binExpected[bin] = binRows[bin] = 0;
    }
    return splittable;
  }
}
