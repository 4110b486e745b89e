import { type Features, type Model, type RunOptions, type SurvivalData, TcsurvError } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { type CaseData, counted, type Entries, isIndicator, runEntries } from "@tcsurv/core/support";
import * as v from "valibot";
import { type CurveOptions, curveEntries, modelSchema } from "./curves/grid.ts";
import type { NewCases } from "./prediction/predictor.ts";
import { type Claim, type PromiseOptions, promiseEntries } from "./selection/promise.ts";

export interface CalibrateOptions extends CurveOptions, PromiseOptions, RunOptions {
  /** Give an upper bound too, so that the two make a prediction interval that covers 1 − α. @default false */
  readonly interval?: boolean;
  /**
   * Landmarking: calibrate for cases that have already lasted some time too, so that `predict` takes `survived`.
   * @default false
   */
  readonly landmarks?: boolean;
  /** Each row's group. The promise is then made for each on its own. */
  readonly groups?: ArrayLike<string | number>;
  /** Frequency weights: how many separate cases each row stands for. */
  readonly counts?: ArrayLike<number>;
  /** Whether each row dropped out, and was not censored by the end of the study. By default every censored row did, unless the data has `censoringTime`. */
  readonly droppedOut?: ArrayLike<number | boolean>;
  /**
   * For competing risks, which rule the event out. `survival` is then the curve of the event's cause-specific
   * hazard.
   */
  readonly competing?: {
    /** Whether each row ended in one. Its `event` in the data is then 0. */
    readonly event: ArrayLike<number | boolean>;
    /** The curve of their hazard, fitted with the event counting as censoring that comes first at a tied time. */
    readonly curve: Model;
    /** The times at which that curve steps. By default those of the others. */
    readonly times?: ArrayLike<number>;
  };
  /**
   * For cross-fitting, where the curves were fitted on these same rows: each row's curves from a fit that did not see
   * it. Their one feature is the row's number, from 0.
   */
  readonly heldOut?: { readonly survival: Model; readonly censoring: Model; readonly competing?: Model };
}

/** What a case's bound depends on beside its features. Each is one value for all, or one for each row. */
export interface CaseOptions {
  /** Needed if the calibration rows had one. */
  readonly entry?: number | ArrayLike<number>;
  /** How long it has already lasted, on the clock of `time`. It needs `landmarks`. */
  readonly survived?: number | ArrayLike<number>;
  /** Needed if the calibration rows had `groups`. One that they lacked is promised nothing. */
  readonly groups?: string | number | ArrayLike<string | number>;
}

const list = fields.object<ArrayLike<never>>();

export const calibrateEntries: Entries<CalibrateOptions & Claim> = {
  ...curveEntries,
  ...promiseEntries,
  // Its default depends on the number of rows.
  censoringFloor: v.optional(fields.fraction),
  interval: v.optional(fields.flag),
  landmarks: v.optional(fields.flag),
  groups: v.optional(list),
  counts: v.optional(list),
  droppedOut: v.optional(list),
  competing: v.optional(
    v.strictObject({ event: list, curve: modelSchema, times: v.optional(list) }, "{ event, curve }"),
  ),
  heldOut: v.optional(
    v.strictObject(
      { survival: modelSchema, censoring: modelSchema, competing: v.optional(modelSchema) },
      "{ survival, censoring }",
    ),
  ),
  ...runEntries,
};

/** One valid value for each row, from a list of them or from one for all. */
function forEachRow<T>(
  name: string,
  given: unknown,
  rows: number,
  rule: string,
  isValid: (value: T, row: number) => boolean,
): T[] {
  const values =
    typeof given === "object"
      ? Array.from((given ?? []) as ArrayLike<T>)
      : new Array<T>(rows).fill(given as T);
  const wrong = values.findIndex((value, row) => !isValid(value, row));
  if (values.length === rows && wrong < 0) return values;
  const fault =
    values.length === rows
      ? `row ${wrong + 1} has ${String(values[wrong])}`
      : `it has ${counted(values.length, "value")}`;
  throw new TcsurvError(
    "bad-option",
    `\`${name}\` must be ${rule} for each of ${counted(rows, "row")}, but ${fault}.`,
  );
}

export function groupsOf(given: unknown, rows: number): string[] {
  const isLabel = (label: unknown): boolean => typeof label === "string" || Number.isFinite(label);
  return forEachRow("groups", given, rows, "a text or a number", isLabel).map(String);
}

/** The rows with all that the options say of them. */
export function casesOf(data: SurvivalData, options: CalibrateOptions): CaseData {
  const { features, time, event, weights, clusters, entry } = data;
  const isCount = (count: number): boolean => Number.isSafeInteger(count) && count > 0;
  const counts =
    options.counts &&
    Float64Array.from(forEachRow("counts", options.counts, time.length, "a whole number above 0", isCount));
  const isCause = (value: unknown, row: number): boolean =>
    value === 0 || value === false || ((value === 1 || value === true) && !event[row]);
  const rule = "0 or 1, and 0 where the row had the event itself,";
  const competed =
    options.competing && forEachRow("competing", options.competing.event, time.length, rule, isCause);
  const droppedOut = options.droppedOut
    ? Uint8Array.from(
        forEachRow("droppedOut", options.droppedOut, time.length, "0 or 1", isIndicator),
        Number,
      )
    : event.map(() => Number(!data.censoringTime));
  return {
    features,
    time,
    event,
    clusters,
    entry,
    counts,
    droppedOut,
    weights: counts ? weights.map((weight, row) => weight * counts[row]) : weights,
    competed: competed && Uint8Array.from(competed, Number),
  };
}

/** A case that the calibration cannot place is refused, and never given the bound of another. */
export function newCasesOf(
  features: Features,
  options: CaseOptions,
  calibrated: Record<keyof CaseOptions, unknown>,
): NewCases {
  const any = v.optional(v.unknown());
  // As a callback of map(), a method is handed an index in place of options.
  const given = parseOptions(
    "predict",
    { entry: any, survived: any, groups: any },
    typeof options === "number" ? {} : options,
  );
  for (const name of ["entry", "survived", "groups"] as const) {
    const source = name === "survived" ? "landmarks" : name;
    if (given[name] !== undefined && !calibrated[name])
      throw new TcsurvError(
        "bad-option",
        `\`${name}\` needs a calibration with \`${source}\`. Calibrate again, or leave it out.`,
      );
    if (given[name] === undefined && calibrated[name] && name !== "survived")
      throw new TcsurvError(
        "bad-option",
        `The calibration had \`${name}\`, so give that for these rows too.`,
      );
  }
  const isTime = (time: number): boolean => Number.isFinite(time) && time >= 0;
  const [entry, survived] = (["entry", "survived"] as const).map((name) =>
    given[name] === undefined
      ? undefined
      : Float64Array.from(forEachRow(name, given[name], features.rows, "a time, 0 or more,", isTime)),
  );
  return {
    features,
    entry,
    survived,
    groups: given.groups === undefined ? undefined : groupsOf(given.groups, features.rows),
  };
}
