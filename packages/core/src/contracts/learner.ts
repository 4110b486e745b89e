import type * as v from "valibot";
import { checkData, type SurvivalData, weightedRows } from "../data/survival-data.ts";
import { defaultSeed } from "../numerics/random.ts";
import { throwIfAborted } from "../support/errors.ts";
import type { Curves, Model } from "./model.ts";
import { type Definition, definePart, type Settings } from "./part.ts";

/** What a learner is given besides its data. */
export interface FitContext {
  /** The source of all randomness in the fit. */
  readonly seed?: number;
  readonly signal?: AbortSignal;
}

/** An immutable recipe for a model. The same learner serves for survival and for censoring. */
export interface Learner<M extends Model = Model> {
  readonly name: string;
  /** Must not change the data, and takes all its randomness from the seed. */
  fit(data: SurvivalData, context?: FitContext): M | Promise<M>;
}

/** A model, with curves for its own rows from the parts that did not see them. */
export interface OutOfBagFit<M extends Model = Model> {
  readonly model: M;
  /** Curves for training rows, each from the parts of the model that never saw it. */
  curves(rows: Int32Array, times: Float64Array): Curves;
}

type Fit<Result, More = unknown> = (
  data: SurvivalData,
  context: FitContext & { readonly seed: number } & More,
) => Result | Promise<Result>;

/** What an executor may use beyond the public contract. */
export interface Abilities {
  readonly fitOutOfBag?: Fit<OutOfBagFit>;
  readonly respectsEntry?: boolean;
  readonly stopsEarly?: boolean;
  /** How many learners it counts as, where a stack evens out its weights. By default 1. */
  readonly countsAs?: number;
}

export interface LearnerDefinition<M extends Model, Schema extends v.ObjectEntries>
  extends Definition<Schema> {
  readonly fit: Fit<M, { readonly settings: Settings<Schema> }>;
  /** For a model whose parts each see only some of the rows. A stack then calls this once, and no `fit` for each fold. */
  readonly fitOutOfBag?: Fit<OutOfBagFit<M>, { readonly settings: Settings<Schema> }>;
  /** By default `fit` never sees a row of weight 0. `fitOutOfBag` always does. */
  readonly keepsUnweightedRows?: boolean;
  /**
   * It handles left truncation: `fit` reads `data.entry`, and its model has `curvesAfter`. Any other learner runs on
   * the clock that starts at entry.
   */
  readonly respectsEntry?: boolean;
  /** Its fits differ much by chance, so a refit would not be like those that were calibrated. Cross-fitting gives the mean of those instead. */
  readonly stopsEarly?: boolean;
}

/** A learner whose options and data are validated before `fit` sees them. */
export function defineLearner<M extends Model, Schema extends v.ObjectEntries>({
  fit,
  fitOutOfBag,
  keepsUnweightedRows,
  respectsEntry,
  stopsEarly,
  ...definition
}: LearnerDefinition<M, Schema>): Learner<M> {
  return definePart(definition, (settings) => {
    const methods: Pick<Learner<M>, "fit"> = {
      async fit(data, { seed = defaultSeed, signal } = {}) {
        throwIfAborted(signal);
        checkData(data, respectsEntry);
        return fit(keepsUnweightedRows ? data : weightedRows(data), { seed, signal, settings });
      },
    };
    const value: Abilities["fitOutOfBag"] =
      fitOutOfBag && ((data, context) => fitOutOfBag(data, { ...context, settings }));
    // Not enumerable, so that a copy with another fit() does not inherit them.
    return Object.defineProperties(methods, {
      fitOutOfBag: { value },
      respectsEntry: { value: respectsEntry },
      stopsEarly: { value: stopsEarly },
    });
  });
}

export function isLearner(value: unknown): value is Learner & Abilities {
  const candidate = value as Partial<Learner> | null | undefined;
  return typeof candidate?.fit === "function" && typeof candidate.name === "string";
}
