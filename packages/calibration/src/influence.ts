import type { RunOptions, SurvivalData } from "@tcsurv/core";
import { selectFeatureRows } from "@tcsurv/core/data";
import { countAtMost, countBelow, order, range } from "@tcsurv/core/numerics";
import { inProcess, mapInOrder } from "@tcsurv/core/support";
import { type Candidates, cappedStep } from "./bounds.ts";

/** What one calibration row says about each candidate τ. */
export class Influence {
  /** φ, whose mean is the one-step estimate of coverage. */
  readonly value: Float64Array;
  /** S(L−), whose mean is the plug-in estimate. */
  readonly before: Float64Array;
  /** S(L) and S(L)² (B + 1): the mean and second moment of φ that the curves imply. */
  readonly atBound: Float64Array;
  readonly secondMoment: Float64Array;
  /** 1{y ≥ L} / G(L−), whose mean is the estimate by inverse weighting alone. */
  readonly inverseWeighted: Float64Array;

  private readonly taus: Float64Array;
  private readonly times: Float64Array;
  private readonly floor: number;

  constructor(taus: Float64Array, { times, censoringFloor }: Pick<Candidates, "times" | "censoringFloor">) {
    this.taus = taus;
    this.times = times;
    this.floor = censoringFloor;
    // τ = 0 stands for the bound 0, which always covers; these ones are never overwritten.
    const ones = (): Float64Array => new Float64Array(taus.length).fill(1);
    this.value = ones();
    this.before = ones();
    this.atBound = ones();
    this.secondMoment = ones();
    this.inverseWeighted = ones();
  }

  /** One pass along the row's curves serves every τ, since the bound only moves later as τ rises. */
  compute(survival: Float64Array, censoring: Float64Array, y: number, event: number): void {
    const { taus, times } = this;
    const lastStep = cappedStep(times.length - 1, (j) => censoring[j], this.floor);
    const stepsSeen = countAtMost(times, y);
    const stepsBefore = countBelow(times, y);
    const eventTerm =
      event /
      ((stepsSeen > 0 ? survival[stepsSeen - 1] : 1) * (stepsBefore > 0 ? censoring[stepsBefore - 1] : 1));

    // With the bound at times[step]: S and G just before it, and the sum of A over all earlier steps and over those seen.
    let step = 0;
    let s = 1;
    let g = 1;
    let wholeSum = 0;
    let seenSum = 0;
    for (let k = taus[0] === 0 ? 1 : 0; k < taus.length; k++) {
      for (const level = 1 - taus[k]; step < lastStep && survival[step] > level; step++) {
        wholeSum += (1 / survival[step] - 1 / s) / g;
        if (step < stepsSeen) seenSum = wholeSum;
        s = survival[step];
        g = censoring[step];
      }
      const endedEarly = y < times[step];
      const at = survival[step];
      this.value[k] = s * (1 - (event && endedEarly ? eventTerm : 0) + seenSum);
      this.before[k] = s;
      this.atBound[k] = at;
      // The step at L is multiplied out, so that S(L) = 0 gives 0 and not 0 × ∞.
      this.secondMoment[k] = at * at * (wholeSum + 1) + (at * (1 - at / s)) / g;
      this.inverseWeighted[k] = endedEarly ? 0 : 1 / g;
    }
  }
}

const blockRows = 2048;

/** Calls `visit` for every row that has weight. Rows of one cluster come one after another. */
export async function visitInfluences(
  data: SurvivalData,
  candidates: Candidates,
  taus: Float64Array,
  visit: (row: number, influence: Influence) => void,
  { executor = inProcess, signal, onProgress }: RunOptions = {},
): Promise<void> {
  const { times } = candidates;
  const rows = (data.clusters ? order(data.clusters) : range(data.time.length)).filter(
    (row) => data.weights[row] > 0,
  );
  const blocks = Array.from({ length: Math.ceil(rows.length / blockRows) }, (_, b) =>
    rows.subarray(b * blockRows, (b + 1) * blockRows),
  );
  const curves = mapInOrder(blocks, executor.capacity, (block) => {
    const features = selectFeatureRows(data.features, block);
    return Promise.all(
      [candidates.survival, candidates.censoring].map((model) =>
        executor.survival(model, features, times, signal),
      ),
    );
  });

  const influence = new Influence(taus, candidates);
  let done = 0;
  for await (const [block, [survival, censoring]] of curves) {
    block.forEach((row, i) => {
      const [start, end] = [i * times.length, (i + 1) * times.length];
      influence.compute(
        survival.subarray(start, end),
        censoring.subarray(start, end),
        data.time[row],
        data.event[row],
      );
      visit(row, influence);
    });
    onProgress?.({ stage: "calibrating", done: ++done, total: blocks.length });
  }
}
