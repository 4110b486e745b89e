import { checkColumns, type Features, rowOf, sliceFeatures } from "../data/features.ts";
import { TcsurvError, type Warning } from "../support/errors.ts";

/** A saved model: plain JSON, whose `kind` picks its decoder. */
export interface ModelJson {
  readonly kind: string;
}

/**
 * Curves read one point at a time: `curves(row)(j)` is the row's survival at the j-th time.
 * A row's reader is valid only until another row is asked for. A caller who only asks whether the
 * value exceeds a level passes it as `enough`, and may then be given any value above that level.
 */
export type Curves = (row: number) => (step: number, enough?: number) => number;

/** P(T > time | T > entry) for a row, on demand. An entry of 0 is the very start, and conditions on nothing. */
export type CurvesAfter = (features: Features) => (row: number, entry: number) => (time: number) => number;

/** A fitted family of curves. Only `survival` is required. */
export interface Model {
  /**
   * S(t | x) = P(T > t | x), row by row: `[row * times.length + j]`. The times may come in any order.
   * Values lie in [0, 1], never rise with time, and do not depend on the other rows.
   */
  survival(features: Features, times: ArrayLike<number>): Float64Array;
  /** The same numbers on demand, so that a quantile costs a few of them rather than all. */
  curves?(features: Features, times: ArrayLike<number>): Curves;
  /** Needed of a learner that respects entry. */
  readonly curvesAfter?: CurvesAfter;
  /** Needed to save the model. */
  toJSON?(): ModelJson;
  readonly warnings?: readonly Warning[];
}

/** What the built-in learners return. */
export interface SavableModel extends Model {
  curves(features: Features, times: ArrayLike<number>): Curves;
  toJSON(): ModelJson;
  readonly warnings: readonly Warning[];
}

/** Rebuilds one kind of model. `decode` rebuilds any model nested in it. */
export type Decoder = (json: unknown, decode: (json: unknown) => Model) => Model;

interface ModelParts {
  readonly columns: number;
  readonly curves: (features: Features, times: Float64Array) => Curves;
  /** The same numbers, row by row. A loop of the model's own is several times as fast as one that serves all. */
  readonly table?: (features: Features, times: Float64Array) => Float64Array;
  readonly curvesAfter?: CurvesAfter;
  readonly toJSON: () => ModelJson;
  readonly warnings?: readonly Warning[];
}

/** The survival() that each built-in curves() came with, so that `{ ...model, survival: mine }` is not bypassed. */
const partners = new WeakMap<object, Model["survival"]>();

/** False for a built-in model whose survival() a user has replaced. */
export function curvesMatch({ curves, survival }: Model): boolean {
  return curves !== undefined && (partners.get(curves) ?? survival) === survival;
}

/** Makes a model from its curves. The result checks its arguments, and can be saved. */
export function defineModel({
  columns,
  curves,
  table = (features, times) => tabulate(curves(features, times), features.rows, times.length),
  curvesAfter,
  toJSON,
  warnings = [],
}: ModelParts): SavableModel {
  const validatingCurves = (features: Features, times: ArrayLike<number>): Curves => {
    checkColumns(features, columns);
    return curves(features, validatedTimes(times));
  };
  const survival: Model["survival"] = (features, times) => {
    checkColumns(features, columns);
    return table(features, validatedTimes(times));
  };
  partners.set(validatingCurves, survival);
  return {
    survival,
    curves: validatingCurves,
    ...(curvesAfter && { curvesAfter }),
    toJSON,
    warnings,
  };
}

export function validatedTimes(times: ArrayLike<number>): Float64Array {
  let valid = typeof times?.length === "number";
  for (let j = 0; valid && j < times.length; j++)
    valid = typeof times[j] === "number" && !Number.isNaN(times[j]);
  if (!valid) throw new TcsurvError("bad-option", "`times` must be a list of numbers, such as [365, 730].");
  return times instanceof Float64Array ? times : Float64Array.from(times);
}

/** A model from a formula for one row's survival at one time. It can be calibrated, but not saved. */
export function modelFrom(survival: (features: Float64Array, time: number) => number): Model {
  return {
    survival(features, times) {
      const curves: Curves = (row) => {
        const x = rowOf(features, row);
        return (j) => survival(x, times[j]);
      };
      return tabulate(curves, features.rows, times.length);
    },
  };
}

/** Curves as one array, row by row. */
export function tabulate(curves: Curves, rows: number, steps: number): Float64Array {
  const values = new Float64Array(rows * steps);
  for (let row = 0; row < rows; row++) {
    const curve = curves(row);
    for (let j = 0; j < steps; j++) values[row * steps + j] = curve(j);
  }
  return values;
}

const blockRows = 256;
/** How far outside [0, 1] a user's rounding may stray. */
const slack = 1e-9;

/** Any model's curves on demand. One that only tabulates is asked for a block of rows at a time, and validated. */
export function curvesOf(model: Model, features: Features, times: ArrayLike<number>): Curves {
  if (model.curves && curvesMatch(model)) return model.curves(features, times);
  let start = -1;
  let values: Float64Array;
  return (row) => {
    if (start !== row - (row % blockRows)) {
      start = row - (row % blockRows);
      const block = sliceFeatures(features, start, blockRows);
      values = validatedCurves(model.survival(block, times), block.rows, times);
    }
    const offset = (row - start) * times.length;
    return (j) => values[offset + j];
  };
}

/** Any model's curves, row by row. */
export function tableOfCurves(model: Model, features: Features, times: Float64Array): Float64Array {
  if (model.curves && partners.get(model.curves) === model.survival) return model.survival(features, times);
  return tabulate(curvesOf(model, features, times), features.rows, times.length);
}

/** A model's own curves() is trusted for speed, so what it gives in bulk is at least checked to be chances. */
export function validatedChances(values: Float64Array): Float64Array {
  for (let i = 0; i < values.length; i++) {
    if (!(values[i] >= -slack && values[i] <= 1 + slack))
      throw new TcsurvError(
        "bad-curves",
        `A model's curves() gave ${values[i]}. It must give values in [0, 1].`,
      );
  }
  return values;
}

export const curvesFromElsewhere =
  'To calibrate a model that runs elsewhere, put its curves in columns such as survival_365, and give fit() `curves: "survival_"`.';

function validatedCurves(values: Float64Array, rows: number, times: ArrayLike<number>): Float64Array {
  const fail = (fault: string): never => {
    throw new TcsurvError(
      "bad-curves",
      `A model's survival() ${fault}. It must return one value for each row and time, in [0, 1] and never rising.`,
    );
  };
  if (values instanceof Promise)
    throw new TcsurvError(
      "bad-curves",
      `A model's survival() returned a promise, but must answer at once. ${curvesFromElsewhere}`,
    );
  if (values?.length !== rows * times.length)
    fail(`gave ${values?.length} values for ${rows} rows and ${times.length} times`);
  const clean = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const j = i % times.length;
    if (!(values[i] >= -slack && values[i] <= 1 + slack)) fail(`gave ${values[i]} at time ${times[j]}`);
    const ceiling = j > 0 && times[j] >= times[j - 1] ? clean[i - 1] : 1;
    if (values[i] > ceiling + slack) fail(`rose from ${ceiling} to ${values[i]} at time ${times[j]}`);
    clean[i] = Math.max(0, Math.min(ceiling, values[i]));
  }
  return clean;
}

/** The first of `steps` rising times at which a curve is at or below `level`, or `steps` if it never is. */
export function firstAtOrBelow(curve: (step: number) => number, steps: number, level: number): number {
  let low = 0;
  let high = steps;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (curve(middle) > level) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A model's toJSON(), or a clear error if it has none. */
export function modelJson(model: Pick<Model, "toJSON">): ModelJson {
  const json = model.toJSON?.();
  if (typeof json?.kind !== "string") {
    throw new TcsurvError(
      "bad-model",
      "A model cannot be saved without a toJSON() that returns an object with a `kind`. Add one.",
    );
  }
  return json;
}
