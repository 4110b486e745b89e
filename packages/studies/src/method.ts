import { type Features, type Model, type SurvivalData, TcsurvError } from "@tcsurv/core";
import { counted, messageOf, quoted } from "@tcsurv/core/support";

/** A way from fitted curves to lower bounds. The built-in rivals are made so, and a study takes your own too. */
export interface StudyMethod<Name extends string = string> {
  readonly name: Name;
  /**
   * `data` is the calibration rows, which the curves have not seen, with each one's `censoringTime` where that is
   * known. `options` can be handed on as it is to `calibrate` or to a rival. The rows and times are the method's own copies.
   */
  calibrate(
    data: SurvivalData,
    options: {
      readonly survival: Model;
      readonly censoring: Model;
      /** The rising times at which tcsurv reads the curves. */
      readonly times: Float64Array;
      readonly alpha: number;
    },
    context: {
      /** The rows that the curves were fitted on. */
      readonly training: SurvivalData;
      readonly beta: number;
      readonly censoringFloor: number;
      /** The source of all randomness in the method. */
      readonly seed: number;
    },
  ): MethodRule | Promise<MethodRule>;
}

interface MethodRule {
  /** One finite time, 0 or more, for each row of features. */
  lowerBound(features: Features): ArrayLike<number>;
}

export type MethodInputs = Parameters<StudyMethod["calibrate"]>;

/** Runs a method on copies of what the others share, and checks its bounds. `place` names the data set. */
export async function calibrateBy(
  method: StudyMethod,
  [data, options, context]: MethodInputs,
  place: string,
): Promise<(features: Features) => Float64Array> {
  const failure = (cause: unknown): TcsurvError => {
    const message = `The method ${quoted(method.name)} failed on ${place}: ${messageOf(cause)}`;
    if (!(cause instanceof TcsurvError)) return new TcsurvError("learner-failed", message, { cause });
    const { code, columns, values, remedies } = cause;
    return new TcsurvError(code, message, { cause, columns, values, remedies });
  };
  const copies = {
    survival: { ...options.survival },
    censoring: { ...options.censoring },
    times: options.times.slice(),
    alpha: options.alpha,
  };
  let rule: MethodRule;
  try {
    rule = await method.calibrate(structuredClone(data), copies, structuredClone(context));
    if (typeof rule?.lowerBound !== "function")
      throw new Error("Its calibrate() must return an object with a lowerBound(features) function.");
  } catch (cause) {
    throw failure(cause);
  }
  return (features) => {
    try {
      return validatedBounds(rule.lowerBound(structuredClone(features)), features.rows);
    } catch (cause) {
      throw failure(cause);
    }
  };
}

function validatedBounds(bounds: ArrayLike<number>, rows: number): Float64Array {
  if (bounds instanceof Promise) {
    // Should it fail later, that must not end the program.
    bounds.catch(() => {});
    throw new Error(
      "Its lowerBound() returned a promise. Do any waiting in calibrate(), which may be async.",
    );
  }
  if (bounds?.length !== rows) {
    const given = typeof bounds?.length === "number" ? counted(bounds.length, "bound") : "no list";
    throw new Error(
      `Its lowerBound() returned ${given} for ${counted(rows, "row")}. It is given all the rows' features at once, and must return one bound for each.`,
    );
  }
  return Float64Array.from(bounds, (bound, row) => {
    if (Number.isFinite(bound) && bound >= 0) return bound;
    const shown = typeof bound === "string" ? quoted(bound) : String(bound);
    throw new Error(
      `Its lowerBound() returned ${shown} for row ${row + 1}. A bound must be a finite number, and 0 where nothing can be promised.`,
    );
  });
}
