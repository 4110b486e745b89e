import type { Learner, Model } from "@tcsurv/core";
import { sum } from "@tcsurv/core/numerics";
import type { Abilities } from "@tcsurv/core/support";
import { type Generation, type InheritedModel, inheritedModel, type Reshaping } from "./inherited.ts";
import { type StackModel, stackModel } from "./model.ts";
import { likeliestShape } from "./reshape.ts";

// An updated stack holds each earlier generation once, beside its own learners, so that updates never nest.

/** A generation, with its name and its mean shape in the stack that it comes from. The shape's weight is its share of that. */
export interface Inheritance {
  readonly name: string;
  readonly generation: Generation;
  readonly shape: Reshaping;
}

/** Only the heaviest are handed on, which bounds a model's size however often it is updated. */
const mostGenerations = 2;

const isInherited = (model: Model | undefined): model is InheritedModel =>
  model !== undefined && "generation" in model;

/** Where a stack stands, and where it is going. */
interface Succession {
  /** For its own learners. */
  readonly name: string;
  readonly times: Float64Array;
  /** How many features it takes. */
  readonly columns: number;
  /** Whether the next rows count from an entry, where its own did not. */
  readonly gainsEntry: boolean;
}

/** What a stack hands on to an update. */
export function inheritanceOf(
  stack: StackModel,
  { name, times, columns, gainsEntry }: Succession,
): Inheritance[] {
  const earlier = stack.learners.flatMap(({ name, weight, model }) => {
    if (!isInherited(model)) return [];
    const meanOf = (part: "shift" | "power"): number =>
      sum(model.shapes.map((shape) => shape.weight * shape[part]));
    return {
      name,
      generation: { ...model.generation, isFromStart: model.generation.isFromStart || gainsEntry },
      shape: { weight, shift: meanOf("shift"), power: meanOf("power") },
    };
  });
  const learners = stack.learners.filter(({ model }) => model && !isInherited(model));
  const weight = sum(learners.map((learner) => learner.weight));
  const scaled = learners.map((learner) => ({ ...learner, weight: learner.weight / weight }));
  const model = earlier.length > 0 ? stackModel(columns, scaled, null) : stack;
  const own = {
    name,
    generation: { model, times, isFromStart: gainsEntry },
    shape: { weight, shift: 0, power: 1 },
  };
  return [...earlier, own]
    .filter(({ shape }) => shape.weight > 0)
    .sort((a, b) => b.shape.weight - a.shape.weight)
    .slice(0, mostGenerations);
}

/** Each generation as it stands, and reshaped to the rows. */
export function inheritedLearners(inheritance: readonly Inheritance[]): Learner[] {
  // Counted as one, it would be outvoted by many new learners that the few new rows cannot tell from it.
  const countsAs = 5;
  return inheritance.flatMap(({ name, generation, shape }): (Learner & Abilities)[] => [
    {
      name,
      countsAs,
      fit: ({ features }) => inheritedModel(features.columns, generation, [{ ...shape, weight: 1 }]),
    },
    {
      name: reshapedName(name),
      countsAs,
      fit: (data, { seed } = {}) =>
        inheritedModel(data.features.columns, generation, [likeliestShape(generation, data, seed)]),
    },
  ]);
}

const reshapedName = (name: string): string => `${name}, reshaped`;

/** The same curves, with the two learners of each generation as one, so that it is saved and read once. */
export function withGenerationsJoined(
  stack: StackModel,
  columns: number,
  inheritance: readonly Inheritance[],
): StackModel {
  let { learners } = stack;
  for (const { name, generation } of inheritance) {
    const pair = learners.filter((learner) => [name, reshapedName(name)].includes(learner.name));
    if (pair.length === 0) continue;
    const weight = sum(pair.map((learner) => learner.weight));
    const shapes = pair.flatMap(({ model, weight: own }) =>
      isInherited(model) ? { ...model.shapes[0], weight: own / weight } : [],
    );
    const losses = pair.flatMap(({ risk }) => risk ?? []);
    const joined = {
      name,
      weight,
      risk: losses.length > 0 ? Math.min(...losses) : null,
      ...(weight > 0 && { model: inheritedModel(columns, generation, shapes) }),
    };
    learners = [...learners.filter((learner) => !pair.includes(learner)), joined];
  }
  return stackModel(columns, learners, stack.risk);
}

/** The share of a stack's curve that comes from earlier generations. */
export const inheritedShare = ({ learners }: StackModel): number =>
  sum(learners.map(({ weight, model }) => (isInherited(model) ? weight : 0)));
