import * as v from "valibot";
import { TcsurvError } from "./errors.ts";
import { quoted } from "./wording.ts";

type Schema<T> = v.GenericSchema<T>;

const number = (test: (value: number) => boolean, message: string): Schema<number> =>
  v.pipe(v.number(message), v.check(test, message));

/** The schemas for a set of options, given those options with their defaults filled in. */
export type Entries<Settings> = {
  [Name in keyof Settings]-?: v.GenericSchema<unknown, Settings[Name]>;
};

interface Fields {
  readonly finite: Schema<number>;
  readonly nonNegative: Schema<number>;
  readonly positive: Schema<number>;
  readonly fraction: Schema<number>;
  readonly seed: Schema<number>;
  readonly numbers: Schema<number[]>;
  /** Numbers, each above the last. */
  readonly rising: Schema<number[]>;
  readonly flag: Schema<boolean>;
  readonly text: Schema<string>;
  integer(least: number, most?: number): Schema<number>;
  oneOf<const T extends string>(...choices: T[]): Schema<T>;
  callback<T>(): Schema<T>;
  object<T>(): Schema<T>;
  /** A field that may be left out, and is then `fallback`. */
  optional<T>(field: Schema<T>, fallback: T): v.OptionalSchema<Schema<T>, T & {}>;
  /** An object with these fields, such as a saved model. */
  shape<E extends v.ObjectEntries>(entries: E): v.ObjectSchema<E, undefined>;
}

const numbers = v.custom<number[]>(
  (input) => Array.isArray(input) && input.every(Number.isFinite),
  "a list of numbers",
);

/** Schemas for single options and saved fields. Any other valibot schema serves too; its message completes "… must be". */
export const fields: Fields = {
  finite: number(Number.isFinite, "a finite number"),
  nonNegative: number((value) => value >= 0 && value < Infinity, "a number, 0 or more"),
  positive: number((value) => value > 0 && value < Infinity, "a number above 0"),
  fraction: number((value) => value > 0 && value < 1, "a number between 0 and 1, both excluded"),
  seed: number(Number.isSafeInteger, "a whole number"),
  numbers,
  rising: v.pipe(
    numbers,
    v.check(
      (values) => values.every((value, j) => j === 0 || value > values[j - 1]),
      "a list of rising numbers",
    ),
  ),
  flag: v.boolean("true or false"),
  text: v.string("text"),
  integer: (least, most = Infinity) =>
    number(
      (value) => Number.isSafeInteger(value) && value >= least && value <= most,
      most === Infinity ? `a whole number, ${least} or more` : `a whole number from ${least} to ${most}`,
    ),
  oneOf: (...choices) => v.picklist(choices, choices.map(quoted).join(" or ")),
  callback: () => v.custom((input) => typeof input === "function", "a function"),
  object: () => v.custom((input) => typeof input === "object" && input !== null, "an object"),
  optional: (field, fallback) => v.optional(field, fallback as typeof fallback & {}),
  shape: (entries) => v.object(entries),
};

/** Checks a user's options and fills in the defaults. An unknown name is an error, never ignored. */
export function parseOptions<E extends v.ObjectEntries>(
  owner: string,
  entries: E,
  options: unknown,
): v.InferOutput<v.StrictObjectSchema<E, undefined>> {
  const result = v.safeParse(v.strictObject(entries), options);
  if (result.success) return result.output;
  const [issue] = result.issues;
  const key = String(issue.path?.[0].key ?? "");
  let message = `\`${key}\` must be ${issue.message}, but it is ${issue.received}.`;
  if (key === "") message = `The options of ${owner} must be an object.`;
  else if (!Object.hasOwn(entries, key)) {
    message = `${owner} has no option ${quoted(key)}. Its options are ${Object.keys(entries).join(", ")}.`;
  } else if (issue.received === "undefined") message = `${owner} needs \`${key}\`.`;
  throw new TcsurvError("bad-option", message);
}

/** Refuses a saved model unless the condition holds. */
export function checkSaved(condition: boolean, fault: string): asserts condition {
  if (!condition) {
    throw new TcsurvError("bad-model", `The saved model is damaged: ${fault}. Restore it or fit it again.`);
  }
}

/** Checks the shape of a saved model, or of one part of it. */
export function parseSaved<S extends v.GenericSchema>(
  part: string,
  schema: S,
  json: unknown,
): v.InferOutput<S> {
  const result = v.safeParse(schema, json, { abortEarly: true });
  const path = result.issues && v.getDotPath(result.issues[0]);
  checkSaved(result.success, `${path ? `${quoted(path)} in ` : ""}its ${part} is missing or not valid`);
  return result.output;
}
