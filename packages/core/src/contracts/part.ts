import * as v from "valibot";
import { fields, parseOptions } from "../support/validation.ts";

/** What every learner takes. */
export interface LearnerOptions {
  /** What to call the learner in summaries. By default its kind, with any options that were set. */
  readonly name?: string;
}

/** What a learner, a screener or a regressor is called, and the options that it takes. */
export interface Definition<Schema extends v.ObjectEntries> {
  /** Its name, unless `options` has one. Any options that were set follow in brackets. */
  readonly kind: string;
  /** As the user gave them. */
  readonly options?: LearnerOptions;
  /** One of `fields` for each option. Any other option is refused, except `name`. */
  readonly schema?: Schema;
  /** The function that was given the options. Only a part whose factory is built in goes to worker threads. */
  readonly factory?: (...given: never[]) => object;
}

/** The options once they are validated, with the defaults filled in. */
export type Settings<Schema extends v.ObjectEntries> = v.InferOutput<v.StrictObjectSchema<Schema, undefined>>;

type Origin = Omit<Definition<v.ObjectEntries>, "schema">;

/** Kept by identity, so that `{ ...cox(), fit: mine }` is not mistaken for the built-in learner. */
const origins = new WeakMap<object, Origin>();

/** How a part was made, if by `definePart`. */
export function originOf(part: object): Origin | undefined {
  return origins.get(part);
}

/** Checks the options, and gives the methods that are made from them a name. */
export function definePart<Schema extends v.ObjectEntries, Methods extends object>(
  { kind, options = {}, schema, factory }: Definition<Schema>,
  methodsFor: (settings: Settings<Schema>) => Methods,
): Methods & { readonly name: string } {
  const entries = { ...schema, name: v.optional(fields.text) } as unknown as Schema;
  const methods = methodsFor(parseOptions(kind, entries, options));
  const part = Object.freeze(Object.assign(methods, { name: options.name ?? nameFor(kind, options) }));
  origins.set(part, { kind, options: { ...options }, factory });
  return part;
}

function nameFor(kind: string, options: object): string {
  const set = Object.entries(options).filter(([, value]) => value !== undefined);
  const shown = set.map(([key, value]) => `${key}=${value?.name ?? String(value)}`);
  return set.length > 0 ? `${kind}(${shown.join(", ")})` : kind;
}
