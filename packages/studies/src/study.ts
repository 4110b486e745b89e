import { weibull } from "@tcsurv/aft";
import type { PromiseOptions } from "@tcsurv/calibration";
import { maxTauOf, promiseEntries } from "@tcsurv/calibration/internal";
import { type RunOptions, TcsurvError } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { defaultSeed, range } from "@tcsurv/core/numerics";
import { hashText, inProcess, mapInOrder, runEntries } from "@tcsurv/core/support";
import { cox } from "@tcsurv/cox";
import { forest } from "@tcsurv/forest";
import { gam } from "@tcsurv/gam";
import type { Library } from "@tcsurv/stacking";
import * as v from "valibot";
import { type MethodName, methodNames } from "./methods.ts";
import type { Protocol, Trial } from "./protocol.ts";
import type { Cohort } from "./samples.ts";
import type { Setting } from "./setting.ts";
import { setting } from "./settings.ts";
import { type StudyCell, summarise } from "./summary.ts";
import { runTrial } from "./trial.ts";

type Source = Setting | Cohort | number | string;

export interface StudyOptions extends PromiseOptions, RunOptions {
  /** One or more of: a built-in setting's name, your own setting, or a cohort. */
  readonly setting: Source | readonly Source[];
  /** The rows in each of the training, calibration and test sets; or several such sizes. @default 1000 */
  readonly n?: number | readonly number[];
  /** The rows of each test set, on which the true coverage is worked out. By default `n`. */
  readonly testRows?: number;
  /** Data sets for each setting and size. @default 100 */
  readonly reps?: number;
  /** @default ["tcsurv"] */
  readonly methods?: readonly MethodName[];
  /** By default the paper's library: cox, weibull, gam and forest. */
  readonly survival?: Library;
  /** By default the same four. */
  readonly censoring?: Library;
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
  /** Trials of the same study from earlier runs or other shards. They are used, and not run again. */
  readonly completed?: readonly Trial[];
  /** Called with each new trial, in order. */
  readonly onTrial?: (trial: Trial) => void;
}

/** What `simulate` found, as plain data. */
export interface Study {
  readonly alpha: number;
  readonly beta: number;
  /** One for each setting, size and method. */
  readonly cells: readonly StudyCell[];
  readonly trials: readonly Trial[];
}

function parseStudy(
  options: StudyOptions,
): Required<
  Omit<
    StudyOptions,
    | keyof RunOptions
    | "onTrial"
    | "testRows"
    | "interval"
    | "survived"
    | "survival"
    | "censoring"
    | "maxTau"
    | "dropoutHazard"
    | "defaultLibrary"
  >
> &
  StudyOptions {
  const library = v.optional(fields.object<Library>(), () =>
    options?.defaultLibrary ? undefined : [cox(), weibull(), gam(), forest()],
  );
  const size = fields.integer(2, 100_000);
  const shardRule = "a shard's number and the number of shards, as in 3/20";
  const entries = {
    setting: v.custom<StudyOptions["setting"]>((input) => input !== undefined && input !== null, "a setting"),
    n: v.optional(
      v.union([size, v.pipe(v.array(size), v.minLength(1))], "one or more whole numbers from 2 to 100000"),
      1000,
    ),
    testRows: v.optional(size),
    reps: v.optional(fields.integer(1, 100_000), 100),
    methods: v.optional(v.array(fields.oneOf(...methodNames), "a list of names"), ["tcsurv"]),
    survival: library,
    censoring: library,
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
    completed: v.optional(v.array(fields.object<Trial>(), "a list of trials"), []),
    onTrial: v.optional(fields.callback<(trial: Trial) => void>()),
  };
  return parseOptions("simulate", { ...entries, ...promiseEntries, ...runEntries }, options);
}

/** Repeats the whole method on fresh data sets. A data set depends only on the seed, its setting, its size and its number. */
export async function simulate(options: StudyOptions): Promise<Study> {
  const settings = parseStudy(options);
  const {
    survival,
    censoring,
    knownCensoring,
    alpha,
    beta,
    guarantee,
    rule,
    censoringFloor,
    maxTau,
    dropoutHazard,
    seed,
    signal,
    executor = inProcess,
  } = settings;
  const claim = { alpha, beta, guarantee, rule, maxTau, dropoutHazard };
  const promise = { ...claim, censoringFloor, maxTau: maxTauOf(claim) };
  const protocol: Protocol = {
    survival,
    censoring,
    knownCensoring,
    methods: [...new Set(settings.methods)],
    promise,
    seed,
    testRows: settings.testRows,
    givenFloor: options.censoringFloor,
    interval: settings.interval || undefined,
    survived: settings.survived,
  };
  const fingerprint = hashText(JSON.stringify(protocol)).toString(16);
  if (settings.completed.some((trial) => trial.design !== fingerprint)) {
    throw new TcsurvError(
      "bad-option",
      "The earlier results are of a study with other learners, methods, promise or seed, or of an earlier release. Repeat its options, or start a new file.",
    );
  }

  const sources = [
    ...new Set(
      [settings.setting].flat().map((source) => (typeof source === "object" ? source : setting(source))),
    ),
  ];
  const plan = sources.flatMap((source) =>
    [...new Set([settings.n].flat())].flatMap((n) =>
      Array.from(range(settings.reps), (rep) => ({ source, setting: source.name, n, rep })),
    ),
  );
  const keyOf = (trial: Pick<Trial, "setting" | "n" | "rep">): string =>
    `${trial.n} ${trial.rep} ${trial.setting}`;
  const trials = new Map(settings.completed.map((trial) => [keyOf(trial), trial]));
  const [index, count] = settings.shard;
  const remaining = plan.filter((job, place) => place % count === index - 1 && !trials.has(keyOf(job)));

  let done = 0;
  const outcomes = mapInOrder(remaining, executor.capacity, (job) =>
    runTrial(protocol, job, { executor, signal }),
  );
  for await (const [{ source: _, ...job }, outcome] of outcomes) {
    const trial = { design: fingerprint, ...job, ...outcome };
    trials.set(keyOf(job), trial);
    settings.onTrial?.(trial);
    settings.onProgress?.({ stage: "simulating", done: ++done, total: remaining.length });
  }
  const ordered = plan.flatMap((job) => trials.get(keyOf(job)) ?? []);
  return { alpha, beta, cells: summarise(ordered, alpha), trials: ordered };
}
