import * as v from "valibot";
import { checkData, type SurvivalData, weightedRows } from "./data.ts";
import { throwIfAborted } from "./errors.ts";
import type { Curves, Model } from "./model.ts";
import { defaultSeed } from "./random.ts";
import { fields, parseOptions } from "./validation.ts";

export interface FitContext {
  /** The source of all randomness in the fit. */
  readonly seed?: number;
  readonly signal?: AbortSignal;
}

/** An immutable recipe for a model. The same learner serves for survival and for censoring. */
export interface Learner<M extends Model = Model> {
  readonly name: string;
  fit(data: SurvivalData, context?: FitContext): M | Promise<M>;
}

export interface LearnerOptions {
  /** What to call the learner in summaries. By default its kind, with any options that were set. */
  readonly name?: string;
}

/** Plain data from which a built-in learner or screener can be made again, on another thread. */
export interface Description {
  readonly kind: string;
  readonly options: object;
}

export interface OutOfBagFit<M extends Model = Model> {
  readonly model: M;
  /** Curves for training rows, each from the parts of the model that never saw it. */
  curves(rows: Int32Array, times: Float64Array): Curves;
}

type Fit<Result> = (
  data: SurvivalData,
  context: FitContext & { readonly seed: number },
) => Result | Promise<Result>;

/** What an executor may use beyond the public contract. */
export interface Abilities {
  readonly description?: Description;
  readonly fitOutOfBag?: Fit<OutOfBagFit>;
}

interface LearnerParts<M extends Model> extends Abilities {
  readonly name: string;
  readonly fit: Fit<M>;
  /** By default `fit` never sees a row of weight 0. */
  readonly keepsUnweightedRows?: boolean;
}

/** Checks a learner's options, and derives its name and description from them. */
export function learnerOptions<E extends v.ObjectEntries>(
  kind: string,
  entries: E,
  options: LearnerOptions,
): { name: string; description: Description; settings: v.InferOutput<v.StrictObjectSchema<E, undefined>> } {
  const settings = parseOptions<E>(kind, { ...entries, name: v.optional(fields.text) }, options);
  const { name, ...given } = options;
  const set = Object.entries(given).filter(([, value]) => value !== undefined);
  const shown = set.map(([key, value]) => `${key}=${isLearner(value) ? value.name : String(value)}`);
  return {
    name: name ?? (set.length > 0 ? `${kind}(${shown.join(", ")})` : kind),
    description: { kind, options: { ...options } },
    settings,
  };
}

export function defineLearner<M extends Model>({
  name,
  fit,
  keepsUnweightedRows,
  description,
  fitOutOfBag,
}: LearnerParts<M>): Learner<M> {
  const learner: Learner<M> = {
    name,
    async fit(data, { seed = defaultSeed, signal } = {}) {
      throwIfAborted(signal);
      checkData(data);
      return fit(keepsUnweightedRows ? data : weightedRows(data), { seed, signal });
    },
  };
  return described(learner, { description, fitOutOfBag });
}

/** Abilities are not enumerable, so that `{ ...cox(), fit: mine }` is not mistaken for the built-in learner. */
export function described<T extends object>(builtIn: T, abilities: Abilities): T {
  for (const [name, value] of Object.entries(abilities)) Object.defineProperty(builtIn, name, { value });
  return Object.freeze(builtIn);
}

export function isLearner(value: unknown): value is Learner & Abilities {
  const candidate = value as Partial<Learner> | null | undefined;
  return typeof candidate?.fit === "function" && typeof candidate.name === "string";
}
