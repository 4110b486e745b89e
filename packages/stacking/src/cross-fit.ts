import type { Learner, Model, SurvivalData } from "@tcsurv/core";
import { selectFeatureRows } from "@tcsurv/core/data";
import { countBelow } from "@tcsurv/core/numerics";
import {
  type CaseData,
  lookupModel,
  mapInOrder,
  originOf,
  selectCases,
  tableModel,
} from "@tcsurv/core/support";
import { crossValidate, type Validated } from "./cross-validation.ts";
import { type Library, sideOf } from "./library.ts";
import { crossFitPlanFor, type Fold, type Plan } from "./plan.ts";
import { equalWeights } from "./simplex.ts";
import {
  finishStacks,
  prepareStacking,
  type Stacking,
  type Stacks,
  type SuperLearnerOptions,
} from "./super-learner.ts";

interface Models {
  readonly survival: Model;
  readonly censoring: Model;
  readonly competing?: Model;
}

/** Each row's curves from a stack that never saw it. The models are for `withPlaces(data)`. */
export interface HeldOut extends Models {
  /** All the rows, or on large data a sample of them, with the weights that they stand for. */
  readonly data: CaseData;
  readonly rows: Int32Array;
  /**
   * The same curves, with steps only at times that their own training rows have. A future case never finds its
   * own time among those that its bound can take, so a held-out row must not either.
   */
  readonly onTrainingTimes: Models;
  /** The curves of one learner for S, on the same folds. Undefined if it fails. */
  survivalBy(learner: Learner, times: Float64Array): Promise<Model | undefined>;
}

/** As `superLearner`, with the held-out curves at the rising `times`. */
export async function crossFit(
  data: CaseData,
  times: Float64Array,
  options: SuperLearnerOptions,
  competing?: Library,
): Promise<Stacks & { readonly heldOut: HeldOut }> {
  const stacking = prepareStacking(data, options, competing);
  const { sides, settings, run } = stacking;
  const plan = crossFitPlanFor(data, settings);
  const loss = stacking.lossOn(plan);
  const validated = await crossValidate(sides, plan, { ...settings, times, loss }, run);
  const stacks = await finishStacks(stacking, loss, validated);

  // A fold's rows have no say in the weights of their own curves, unless no other fold is held out.
  const blends = plan.folds.map((_, f) => loss.minimise(plan.folds.length > 1 ? f : undefined).blends);
  const tables: Float64Array[] = [];
  for (const [s, fits] of validated.entries())
    tables.push(await blendedTable(stacking, plan, fits, (f) => blends[f][s].weights, times));

  const trainingSteps = plan.folds.map((fold) => trainingStepsOf(fold, data, times));
  const onTrainingTimes = (table: Float64Array): Model =>
    lookupModel(times, (place) => {
      const steps = trainingSteps[plan.folds.findIndex(({ end }) => place < end)];
      const values = new Float64Array(steps.length);
      for (let j = 0; j < steps.length; j++)
        values[j] = steps[j] < 0 ? 1 : table[place * times.length + steps[j]];
      return values;
    });
  const modelsBy = (modelOf: (table: Float64Array) => Model): Models => {
    const [survival, censoring, competing] = tables.map(modelOf);
    return { survival, censoring, competing };
  };
  const { rows } = plan.scored;
  return {
    ...stacks,
    heldOut: {
      data: {
        ...selectCases(data, rows),
        weights: plan.weights,
        // A sample of the lots is worth no more than that many rows.
        ...(rows.length < data.time.length && { counts: undefined }),
      },
      rows,
      ...modelsBy((table) => tableModel(times, table)),
      onTrainingTimes: modelsBy(onTrainingTimes),
      survivalBy: (learner, at) => survivalBy(stacking, plan, validated[0], learner, at),
    },
  };
}

/** The held-out rows' curves, one after another, with each fold's learners mixed by its own weights. */
async function blendedTable(
  { sides, run }: Stacking,
  { folds, scored }: Plan,
  { foldModels, outOfBag }: Validated,
  weightsIn: (fold: number) => Float64Array,
  times: Float64Array,
): Promise<Float64Array> {
  const { executor, signal } = run;
  const jobs = folds.flatMap((fold, f) =>
    [...weightsIn(f)].flatMap((weight, learner) => (weight > 0 ? { ...fold, f, learner, weight } : [])),
  );
  const results = mapInOrder(jobs, executor.capacity, async ({ start, end, f, learner }) => {
    const model = foldModels[f].get(learner);
    if (!model)
      return outOfBag.get(learner)?.subarray(start * times.length, end * times.length) as Float64Array;
    const features = selectFeatureRows(sides[0].data.features, scored.rows.subarray(start, end));
    return executor.survival(model, features, times, signal);
  });
  // What has gone is summed, so that a curve of 1 stays exactly 1 though the weights sum to 1 only up to rounding.
  const gone = new Float64Array(scored.rows.length * times.length);
  let done = 0;
  for await (const [{ start, weight }, curves] of results) {
    addGone(gone.subarray(start * times.length), curves, weight);
    run.onProgress?.({ stage: "calibrating", done: ++done, total: jobs.length });
  }
  for (let i = 0; i < gone.length; i++) gone[i] = Math.max(0, 1 - gone[i]);
  return gone;
}

/** A function of its own, since a hot loop inside an async one is compiled late. */
function addGone(gone: Float64Array, curves: Float64Array, weight: number): void {
  for (let i = 0; i < curves.length; i++) gone[i] += weight * (1 - curves[i]);
}

/** For each of the times, the index of the last one up to it that a training row has; −1 if there is none. */
function trainingStepsOf({ trainingRows }: Fold, { time }: SurvivalData, times: Float64Array): Int32Array {
  const steps = new Int32Array(times.length).fill(-1);
  for (const row of trainingRows) {
    const step = countBelow(times, time[row]);
    if (times[step] === time[row]) steps[step] = step;
  }
  for (let j = 1; j < steps.length; j++) steps[j] = Math.max(steps[j], steps[j - 1]);
  return steps;
}

async function survivalBy(
  stacking: Stacking,
  plan: Plan,
  inLibrary: Validated,
  learner: Learner,
  times: Float64Array,
): Promise<Model | undefined> {
  const { sides, run } = stacking;
  const alone = sideOf("survival", [learner], sides[0].data, sides[0].ownTimes);
  const isSame = (other: Learner): boolean =>
    other.name === learner.name && originOf(other)?.factory === originOf(alone.learners[0])?.factory;
  let side = sides[0];
  let fits = inLibrary;
  if (!side.learners.some(isSame)) {
    side = alone;
    [fits] = await crossValidate([side], plan, { allowOutOfBag: false, times }, run);
  }
  const index = Math.max(0, side.learners.findIndex(isSame));
  if (side.failures.has(index)) return undefined;
  const weights = equalWeights(side.learners.length, [index]);
  return tableModel(times, await blendedTable(stacking, plan, fits, () => weights, times));
}
