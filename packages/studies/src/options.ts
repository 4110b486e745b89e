import { weibull } from "@tcsurv/aft";
import type { PromiseOptions } from "@tcsurv/calibration";
import { maxTauOf, promiseEntries } from "@tcsurv/calibration/internal";
import { type RunOptions, TcsurvError } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { defaultSeed, range } from "@tcsurv/core/numerics";
import { isLearner, quoted, runEntries } from "@tcsurv/core/support";
import { cox } from "@tcsurv/cox";
import { forest } from "@tcsurv/forest";
import { gam } from "@tcsurv/gam";
import type { Library } from "@tcsurv/stacking";
import * as v from "valibot";
import type { StudyMethod } from "./method.ts";
import { type MethodName, methodNames } from "./methods.ts";
import type { Job, Libraries, Protocol, Trial } from "./protocol.ts";
import type { Cohort } from "./samples.ts";
import type { Setting } from "./setting.ts";
import { setting } from "./settings.ts";

type Source = Setting | Cohort | number | string;

/** Nothing at all if there are no such names, so that the methods of plain `StudyOptions` are each a `MethodName`. */
type OwnMethod<Own extends string> = StudyMethod<Own> & ([Own] extends [never] ? never : unknown);

/** `Own` is the names of your own methods, which `simulate` infers. */
export interface StudyOptions<Own extends string = never> extends PromiseOptions, RunOptions {
  /** One or more of: a built-in setting's name, your own setting, or a cohort. */
  readonly setting: Source | readonly Source[];
  /** The rows in each of the training, calibration and test sets; or several such sizes. @default 1000 */
  readonly n?: number | readonly number[];
  /** The rows of each test set, on which the true coverage is worked out. By default `n`. */
  readonly testRows?: number;
  /** Data sets for each setting and size. @default 100 */
  readonly reps?: number;
  /** Built-in methods by name, and your own. @default ["tcsurv"] */
  readonly methods?: readonly (MethodName | OwnMethod<Own>)[];
  /** By default the paper's library: cox, weibull, gam and forest. */
  readonly survival?: Library;
  /** By default the same four. */
  readonly censoring?: Library;
  /** Several pairs of S and G by name, each run on the same data sets. What a pair leaves out is taken from the two above. */
  readonly libraries?: Readonly<
    Record<string, { readonly survival?: Library; readonly censoring?: Library }>
  >;
  /** Where no learners are given, use those that `fit` would choose for each data set. @default false */
  readonly defaultLibrary?: boolean;
  /** Study intervals, and not lower bounds. @default false */
  readonly interval?: boolean;
  /** Study the bounds of the cases that have lasted each of these times, since any entry. */
  readonly survived?: readonly number[];
  /** Fit G to every training row's censoring time. @default false */
  readonly knownCensoring?: boolean;
  /** @default 1 */
  readonly seed?: number;
  /** [3, 20] runs the third of every twenty data sets. */
  readonly shard?: readonly [index: number, count: number];
  /** Trials of the same study from earlier runs or other shards. With your own learners or methods, a few are run again to notice an edit. */
  readonly completed?: readonly Trial<Own>[];
  /** Called with each new trial, in order. */
  readonly onTrial?: (trial: Trial<Own>) => void;
}

/** A study's options, once they are validated. */
export interface StudyPlan extends RunOptions {
  readonly protocol: Protocol;
  /** Those of the whole study, and of this shard. */
  readonly jobs: readonly Job[];
  readonly shardJobs: readonly Job[];
  readonly completed: readonly Trial<string>[];
  readonly onTrial?: (trial: Trial<string>) => void;
}

export function planStudy<Own extends string>(options: StudyOptions<Own>): StudyPlan {
  const library = v.optional(fields.object<Library>(), () =>
    options?.defaultLibrary ? undefined : [cox(), weibull(), gam(), forest()],
  );
  const size = fields.integer(2, 100_000);
  const shardRule = "a shard's number and the number of shards, as in 3/20";
  const methodsRule = "a list of one or more methods";
  const entries = {
    setting: v.custom<StudyOptions["setting"]>((input) => input !== undefined && input !== null, "a setting"),
    n: v.optional(
      v.union([size, v.pipe(v.array(size), v.minLength(1))], "one or more whole numbers from 2 to 100000"),
      1000,
    ),
    testRows: v.optional(size),
    reps: v.optional(fields.integer(1, 100_000), 100),
    methods: v.optional(v.pipe(v.array(v.unknown(), methodsRule), v.minLength(1, methodsRule)), ["tcsurv"]),
    survival: library,
    censoring: library,
    libraries: v.optional(fields.object<object>()),
    defaultLibrary: v.optional(fields.flag),
    interval: v.optional(fields.flag),
    survived: v.optional(
      v.pipe(v.array(fields.nonNegative, "a list of times"), v.minLength(1, "a list of times")),
    ),
    knownCensoring: v.optional(fields.flag, false),
    seed: v.optional(fields.seed, defaultSeed),
    shard: v.optional(
      v.pipe(
        v.strictTuple([fields.integer(1), fields.integer(1)], shardRule),
        v.check(([index, count]) => index <= count, shardRule),
      ),
      [1, 1],
    ),
    completed: v.optional(v.array(fields.object<Trial<string>>(), "a list of trials"), []),
    onTrial: v.optional(fields.callback<(trial: Trial<string>) => void>()),
  };
  const given = parseOptions("simulate", { ...entries, ...promiseEntries, ...runEntries }, options);
  const { alpha, beta, guarantee, rule, maxTau, dropoutHazard, censoringFloor, completed, onTrial } = given;
  const claim = { alpha, beta, guarantee, rule, maxTau, dropoutHazard };
  // Saved trials hold a hash of this as JSON, so its keys keep their order, and a new one is absent unless it is used.
  const protocol: Protocol = {
    survival: given.survival,
    censoring: given.censoring,
    knownCensoring: given.knownCensoring,
    methods: distinct("methods", given.methods.map(validatedMethod)),
    promise: { ...claim, censoringFloor, maxTau: maxTauOf(claim) },
    seed: given.seed,
    testRows: given.testRows,
    givenFloor: options.censoringFloor,
    interval: given.interval || undefined,
    survived: given.survived,
    libraries: given.libraries && validatedLibraries(given.libraries),
  };
  const jobs = distinct("settings", [given.setting].flat().map(validatedSource)).flatMap((source) =>
    [...new Set([given.n].flat())].flatMap((n) =>
      Array.from(range(given.reps), (rep) => ({ source, n, rep })),
    ),
  );
  const [index, count] = given.shard;
  const shardJobs = jobs.filter((_, place) => place % count === index - 1);
  const { signal, executor, onProgress } = given;
  return { protocol, jobs, shardJobs, completed, onTrial, signal, executor, onProgress };
}

function refuse(message: string): never {
  throw new TcsurvError("bad-option", message);
}

/** Without repeats. Results are kept by name, so two that differ may not share one. */
function distinct<Item extends string | { readonly name: string }>(what: string, items: Item[]): Item[] {
  const unique = [...new Set(items)];
  const names = unique.map((item) => (typeof item === "string" ? item : item.name));
  const shared = names.find((name, k) => names.indexOf(name) < k);
  if (shared !== undefined) refuse(`Two ${what} are named ${quoted(shared)}. Give each its own name.`);
  return unique;
}

function validatedMethod(given: unknown): MethodName | StudyMethod {
  const isBuiltIn = (name: unknown): name is MethodName => methodNames.includes(name as MethodName);
  if (isBuiltIn(given)) return given;
  if (typeof given === "string")
    refuse(`\`methods\` has no ${quoted(given)}. Choose from ${methodNames.join(", ")}.`);
  const { name, calibrate } = (given ?? {}) as Partial<StudyMethod>;
  if (typeof name !== "string" || name === "" || typeof calibrate !== "function")
    refuse(
      "Each of `methods` must be a built-in method's name, or in code an object with a name and a calibrate().",
    );
  if (isBuiltIn(name)) refuse(`${quoted(name)} is the name of a built-in method. Give your own another.`);
  return given as StudyMethod;
}

function validatedSource(given: Source): Setting | Cohort {
  if (typeof given !== "object") return setting(given);
  const { name, features, event, censoring, data, eventTime } = (given ?? {}) as Partial<Setting & Cohort>;
  const hasLaws =
    typeof features === "number" && typeof event === "function" && typeof censoring === "function";
  if (name === undefined || !(hasLaws || (data && eventTime))) {
    refuse(
      "`setting` must be a built-in setting's name; or in code an object with a name, features, event() and censoring(), or a cohort with a name, data and eventTime.",
    );
  }
  return given;
}

function validatedLibraries(given: object): Record<string, Libraries> {
  const example = "{ right: { survival, censoring }, wrongG: { survival, censoring } }";
  if (Array.isArray(given) || Object.keys(given).length === 0 || "" in given)
    refuse(`\`libraries\` must name one or more pairs of learners, as in ${example}.`);
  for (const [name, pair] of Object.entries(given)) {
    const isObject = typeof pair === "object" && pair !== null && !Array.isArray(pair);
    if (!isObject || Object.keys(pair).some((key) => key !== "survival" && key !== "censoring"))
      refuse(`The library ${quoted(name)} must hold only survival, censoring or both, as in ${example}.`);
    for (const [curve, library] of Object.entries(pair)) {
      const learners = [library].flat();
      if (library !== undefined && (learners.length === 0 || !learners.every(isLearner)))
        refuse(
          `In the library ${quoted(name)}, ${curve} must be a learner, such as cox(), or a list of them.`,
        );
    }
  }
  // In one order, since the design is hashed as JSON.
  const pairs = Object.entries(given as Record<string, Libraries>);
  return Object.fromEntries(pairs.map(([name, { survival, censoring }]) => [name, { survival, censoring }]));
}
