import { exponential, loglogistic, lognormal, weibull } from "@tcsurv/aft";
import { boosting } from "@tcsurv/boosting";
import { kaplanMeier, type Learner, type Screener, screened, TcsurvError } from "@tcsurv/core";
import { fixedScreener, fromEntry, givenCurves, originOf, quoted, trended } from "@tcsurv/core/support";
import { cox, lassoScreener, marginalScreener, penalisedCox } from "@tcsurv/cox";
import { forest, obliqueForest } from "@tcsurv/forest";
import { gam } from "@tcsurv/gam";
import { neural } from "@tcsurv/neural";
import { piecewise, randomForestRegressor } from "@tcsurv/piecewise";

type Factories = Readonly<Record<string, (options: object) => object>>;

export const learnerFactories: Factories = {
  kaplanMeier,
  cox,
  penalisedCox,
  weibull,
  exponential,
  lognormal,
  loglogistic,
  gam,
  forest,
  obliqueForest,
  boosting,
  neural,
  piecewise,
  screened(options) {
    const { learner, screener } = options as { learner: Learner; screener: Screener };
    return screened(learner, screener);
  },
};

/** What a worker thread may be asked for: those, and the wrappers that a fit puts on them by itself. */
export const workerFactories: Factories = {
  ...learnerFactories,
  fromEntry: (options) => fromEntry((options as { learner: Learner }).learner),
  trended: (options) => trended(options as Parameters<typeof trended>[0]),
  givenCurves: (options) => givenCurves(options as Parameters<typeof givenCurves>[0]),
  fixedScreener: (options) => fixedScreener(options as Parameters<typeof fixedScreener>[0]),
};

/** The options whose values are themselves described, and what each can be. */
export const partFactories: ReadonlyMap<string, Factories> = new Map<string, Factories>([
  ["learner", learnerFactories],
  ["screener", { marginalScreener, lassoScreener }],
  ["regressor", { randomForestRegressor }],
]);

/** Plain data from which a built-in learner, or one of its parts, can be made again. */
export interface Description {
  readonly kind: string;
  readonly options: object;
}

const builtIn = new Set<unknown>([
  screened,
  fromEntry,
  trended,
  givenCurves,
  fixedScreener,
  ...[...partFactories.values()].flatMap(Object.values),
]);

/** Undefined if the learner, or any part of it, is a user's own. */
export function describe(part: object): Description | undefined {
  const origin = originOf(part);
  if (!origin || !builtIn.has(origin.factory)) return undefined;
  const options: Record<string, unknown> = { ...origin.options };
  for (const key of partFactories.keys()) {
    if (!options[key]) continue;
    options[key] = describe(options[key]);
    if (!options[key]) return undefined;
  }
  return { kind: origin.kind, options };
}

/** Makes a built-in learner, or one of its parts, from its description. */
export function build({ kind, options }: Description, factories: Factories = learnerFactories): object {
  const name = Object.keys(factories).find((known) => known.toLowerCase() === kind.toLowerCase());
  if (!name)
    throw new TcsurvError(
      "bad-option",
      `${quoted(kind)} is not known. Choose from ${Object.keys(factories).join(", ")}.`,
    );
  const partsFor = (key: string): Factories => ({
    ...("fromEntry" in factories && workerFactories),
    ...partFactories.get(key),
  });
  const built = Object.entries(options).map(([key, value]) => [
    key,
    value && partFactories.has(key) ? build(value, partsFor(key)) : value,
  ]);
  return factories[name](Object.fromEntries(built));
}
