import type { Learner, Model, SurvivalData } from "@tcsurv/core";
import { countBelow, range } from "@tcsurv/core/numerics";
import {
  type Abilities,
  type CaseData,
  type Lookup,
  lookupModel,
  originOf,
  selectCases,
} from "@tcsurv/core/support";
import { type CrossValidatedFits, crossValidate } from "./cross-validation.ts";
import { foldOf, heldOutLookup, lookupOnDemand, mostTabulated } from "./held-out.ts";
import { type Library, type Side, sideOf } from "./library.ts";
import { stackModel } from "./model.ts";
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
  /** The rows that the final curves were fitted on, unless that is all of them. */
  readonly training?: Int32Array;
  /**
   * The same curves, with steps only at times that their own training rows have. A future case never finds its
   * own time among those that its bound can take, so a held-out row must not either.
   */
  readonly onTrainingTimes: Models;
  /** The curves of one learner for S, on the same folds, for reading at a few of the times. Undefined if it fails. */
  survivalBy(learner: Learner): Promise<Model | undefined>;
}

/**
 * Cross-fitting. As `superLearner`, with the held-out curves at the rising `times`: of `ample` rows for each
 * promise, if there are so many.
 */
export async function crossFit(
  data: CaseData,
  times: Float64Array,
  options: SuperLearnerOptions,
  competing?: Library,
  ample = 1000,
): Promise<Stacks & { readonly heldOut: HeldOut }> {
  const stacking = prepareStacking(data, options, competing);
  const { sides, settings, run } = stacking;
  const plan = crossFitPlanFor(data, settings, ample);
  const loss = stacking.lossOn(plan);
  // Where one fold holds enough rows, the fits that it checks are the ones that give the bounds.
  const training = plan.folds.length === 1 ? plan.folds[0].trainingRows : undefined;
  // Out-of-bag curves can only be kept as a table.
  const allowOutOfBag = settings.allowOutOfBag && !training && plan.scored.rows.length <= mostTabulated;
  const validated = await crossValidate(sides, plan, { allowOutOfBag, times, loss }, run);
  const stacks = await finishStacks(
    stacking,
    loss,
    validated.map((fits, s) => modelsWithoutRefit(sides[s], fits)),
  );
  // A fold's rows have no say in the weights of their own curves, unless no other fold is held out.
  const blends = plan.folds.map((_, f) => loss.minimise(plan.folds.length > 1 ? f : undefined).blends);
  const lookups: Lookup[] = [];
  for (const [s, fits] of validated.entries())
    lookups.push(await heldOutLookup(stacking, plan, fits, (f) => blends[f][s].weights, times));

  const trainingSteps = plan.folds.map((fold) => trainingStepsOf(fold, data, times));
  const modelsOf = (stepsOf?: (place: number) => Int32Array): Models => {
    const [survival, censoring, competing] = lookups.map((lookup) => lookupModel(times, lookup, stepsOf));
    return { survival, censoring, competing };
  };
  const { rows } = plan.scored;
  return {
    ...stacks,
    heldOut: {
      data: { ...selectCases(data, rows), weights: plan.weights, counts: heldOutCounts(data, rows) },
      rows,
      training,
      ...modelsOf(),
      onTrainingTimes: modelsOf((place) => trainingSteps[foldOf(plan, place)]),
      survivalBy: (learner) =>
        survivalBy(stacking, plan, { fits: validated[0], lookup: lookups[0] }, learner, times),
    },
  };
}

/** The models that need no refit, by their learner's index. */
function modelsWithoutRefit(
  { learners, data }: Side,
  { models, foldModels }: CrossValidatedFits,
): Map<number, Model> {
  if (foldModels.length === 1) return foldModels[0];
  const means = learners.flatMap((learner, k): [number, Model][] => {
    if (!(learner as Abilities).stopsEarly || !foldModels.every((fits) => fits.has(k))) return [];
    const weight = 1 / foldModels.length;
    const members = foldModels.map((fits, f) => ({
      name: `fold ${f + 1}`,
      weight,
      risk: null,
      model: fits.get(k),
    }));
    return [[k, stackModel(data.features.columns, members, null)]];
  });
  return new Map([...models, ...means]);
}

/** A sample of a group's lots is worth no more than that many rows. */
function heldOutCounts({ counts, groups }: CaseData, rows: Int32Array): Float64Array | undefined {
  if (!counts) return undefined;
  const isHeldOut = new Set(rows);
  const sampled = new Set(
    range(counts.length)
      .filter((row) => !isHeldOut.has(row))
      .map((row) => groups?.[row] ?? 0),
  );
  return Float64Array.from(rows, (row) => (sampled.has(groups?.[row] ?? 0) ? 1 : counts[row]));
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
  stack: { readonly fits: CrossValidatedFits; readonly lookup: Lookup },
  learner: Learner,
  times: Float64Array,
): Promise<Model | undefined> {
  const { sides, run } = stacking;
  const alone = sideOf("survival", [learner], sides[0].data, sides[0].ownTimes);
  const isSame = (other: Learner): boolean =>
    other.name === learner.name && originOf(other)?.factory === originOf(alone.learners[0])?.factory;
  let side = sides[0];
  let { fits } = stack;
  if (side.learners.length === 1 && isSame(side.learners[0])) return lookupModel(times, stack.lookup);
  if (!side.learners.some(isSame) || (learner as Abilities).fitOutOfBag) {
    side = alone;
    [fits] = await crossValidate([side], plan, { allowOutOfBag: false, times }, run);
  }
  const index = Math.max(0, side.learners.findIndex(isSame));
  if (side.failures.has(index)) return undefined;
  const weights = equalWeights(side.learners.length, [index]);
  return lookupModel(
    times,
    lookupOnDemand(stacking, plan, fits, () => weights, times),
  );
}
