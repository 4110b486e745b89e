import { type Model, TcsurvError } from "@tcsurv/core";
import { fields } from "@tcsurv/core/contracts";
import { quantileGrid } from "@tcsurv/core/data";
import type { Entries } from "@tcsurv/core/support";
import * as v from "valibot";

/** Two fitted curves, and the times at which they are read. */
export interface CurveOptions {
  /** S, fitted without the calibration rows. */
  readonly survival: Model;
  /** G, fitted without the calibration rows. */
  readonly censoring: Model;
  /** The times that a bound may take: usually those of the training rows. Any order; repeats count as ties. */
  readonly times: ArrayLike<number>;
  /** More distinct times than this are thinned to quantiles. @default 400 */
  readonly gridSize?: number;
}

/** Both curves, taken as step functions on rising, distinct times. */
export interface GridCurves {
  readonly survival: Model;
  readonly censoring: Model;
  readonly times: Float64Array;
  /** With competing events, `survival` is the curve of the event's own hazard, and this is that of theirs. */
  readonly competing?: CompetingCurve;
}

/** It is taken as a step function on its own rising `times`. */
export interface CompetingCurve<M extends Model = Model> {
  readonly curve: M;
  readonly times: Float64Array;
}

export const modelSchema: v.GenericSchema<Model> = v.custom<Model>(
  (input) => typeof (input as Model | undefined)?.survival === "function",
  "a fitted model, with a survival() method",
);

export const curveEntries: Entries<CurveOptions> = {
  survival: modelSchema,
  censoring: modelSchema,
  times: fields.object<ArrayLike<number>>(),
  gridSize: v.optional(fields.integer(2)),
};

export function onGrid({ survival, censoring, times, gridSize }: CurveOptions): GridCurves {
  return { survival, censoring, times: gridOf(times, gridSize) };
}

export function gridOf(times: ArrayLike<number>, size = 400): Float64Array {
  const given = Float64Array.from(times);
  if (given.length === 0 || !given.every((time) => time >= 0 && time < Infinity)) {
    throw new TcsurvError(
      "bad-option",
      "`times` must be a list of finite times, 0 or more, such as those of the training rows.",
    );
  }
  return quantileGrid(given, size);
}

/** Curves that are all known on the same grid. */
export function onOneGrid(
  { survival, censoring, competing }: { survival: Model; censoring: Model; competing?: Model },
  times: Float64Array,
): GridCurves {
  return { survival, censoring, times, competing: competing && { curve: competing, times } };
}
