import type { Curves } from "@tcsurv/core/contracts";
import { selectFeatureRows } from "@tcsurv/core/data";
import { groupRows } from "@tcsurv/core/numerics";
import { type Lookup, mapInOrder } from "@tcsurv/core/support";
import type { CrossValidatedFits } from "./cross-validation.ts";
import { stackModel } from "./model.ts";
import type { Plan } from "./plan.ts";
import type { Stacking } from "./super-learner.ts";

/** Beyond this many held-out rows, as with very many groups, their curves are worked out as they are read. */
export const mostTabulated = 40_000;

/** The held-out rows' curves at the `times`, with each fold's learners mixed by its own weights. */
export async function heldOutLookup(
  stacking: Stacking,
  plan: Plan,
  fits: CrossValidatedFits,
  weightsIn: (fold: number) => Float64Array,
  times: Float64Array,
): Promise<Lookup> {
  return plan.scored.rows.length <= mostTabulated
    ? blendedTable(stacking, plan, fits, weightsIn, times)
    : lookupOnDemand(stacking, plan, fits, weightsIn, times);
}

/** The same from the folds' models, worked out only where they are read. No learner with weight may be out of bag. */
export function lookupOnDemand(
  stacking: Stacking,
  plan: Plan,
  fits: CrossValidatedFits,
  weightsIn: (fold: number) => Float64Array,
  times: Float64Array,
): Lookup {
  const { rows } = plan.scored;
  const { features } = stacking.sides[0].data;
  const stacks = fits.foldModels.map((models, f) => {
    const learners = Array.from(weightsIn(f), (weight, k) => ({
      name: "",
      risk: null,
      weight,
      model: weight > 0 ? models.get(k) : undefined,
    }));
    return stackModel(features.columns, learners, null);
  });
  return (places) => {
    const readers = new Array<() => ReturnType<Curves>>(places.length);
    for (const [f, members] of groupRows(places.map((place) => foldOf(plan, place)))) {
      const curves = stacks[f].curves(
        selectFeatureRows(
          features,
          members.map((i) => rows[places[i]]),
        ),
        times,
      );
      for (const [k, i] of members.entries()) readers[i] = () => curves(k);
    }
    return (row) => readers[row]();
  };
}

export const foldOf = ({ folds }: Plan, place: number): number => folds.findIndex(({ end }) => place < end);

async function blendedTable(
  { sides, run }: Stacking,
  { folds, scored }: Plan,
  { foldModels, outOfBag }: CrossValidatedFits,
  weightsIn: (fold: number) => Float64Array,
  times: Float64Array,
): Promise<Float64Array> {
  const { executor, signal } = run;
  const jobs = folds.flatMap((fold, f) =>
    [...weightsIn(f)].flatMap((weight, learner) => (weight > 0 ? { ...fold, f, learner, weight } : [])),
  );
  const results = mapInOrder(jobs, executor.capacity, async ({ start, end, f, learner }) => {
    const model = foldModels[f].get(learner);
    if (model) {
      const features = selectFeatureRows(sides[0].data.features, scored.rows.subarray(start, end));
      return executor.survival(model, features, times, signal);
    }
    const table = outOfBag.get(learner) as Float64Array;
    const width = table.length / scored.rows.length;
    return table.subarray(start * width, end * width);
  });
  const blended = new Float64Array(scored.rows.length * times.length).fill(1);
  let done = 0;
  for await (const [{ start, end, weight }, curves] of results) {
    takeAwayGone(blended.subarray(start * times.length, end * times.length), times.length, curves, weight);
    run.onProgress?.({ stage: "calibrating", done: ++done, total: jobs.length });
  }
  return blended;
}

/**
 * What has gone is taken away, so that a curve of 1 stays exactly 1 though the weights sum to 1 only up to rounding.
 * The rows of `curves` may be longer than `steps`.
 */
function takeAwayGone(blended: Float64Array, steps: number, curves: Float64Array, weight: number): void {
  const width = (curves.length * steps) / blended.length;
  for (let to = 0, from = 0; to < blended.length; to += steps, from += width) {
    for (let j = 0; j < steps; j++)
      blended[to + j] = Math.max(0, blended[to + j] - weight * (1 - curves[from + j]));
  }
}
