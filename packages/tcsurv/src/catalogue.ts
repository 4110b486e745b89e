import { decodeAft, exponential, loglogistic, lognormal, weibull } from "@tcsurv/aft";
import {
  type Decoder,
  decodeKaplanMeier,
  decodeScreened,
  kaplanMeier,
  type Learner,
  type Model,
  type Screener,
  screened,
  TcsurvError,
} from "@tcsurv/core";
import { checkSaved, type Description, quoted } from "@tcsurv/core/internal";
import { cox, decodeCox, lassoScreener, marginalScreener } from "@tcsurv/cox";
import { decodeForest, forest } from "@tcsurv/forest";
import { decodeGam, gam } from "@tcsurv/gam";
import { decodeNeural, neural } from "@tcsurv/neural";
import { decodePiecewise, piecewise, randomForestRegressor } from "@tcsurv/piecewise";
import { decodeStack } from "@tcsurv/stacking";

/** The learners that `fit` stacks for each curve unless told otherwise. */
export function defaultLibrary(): Learner[] {
  return [kaplanMeier(), cox(), weibull(), lognormal({ spread: "features", bends: 3 }), gam(), forest()];
}

type Factories = Readonly<Record<string, (options: object) => object>>;

export const learnerFactories: Factories = {
  kaplanMeier,
  cox,
  weibull,
  exponential,
  lognormal,
  loglogistic,
  gam,
  forest,
  neural,
  piecewise,
  screened(options) {
    const { learner, screener } = options as { learner: Learner; screener: Screener };
    return screened(learner, screener);
  },
};

/** The options whose values are themselves described, and what each can be. */
export const partFactories: ReadonlyMap<string, Factories> = new Map<string, Factories>([
  ["learner", learnerFactories],
  ["screener", { marginalScreener, lassoScreener }],
  ["regressor", { randomForestRegressor }],
]);

/** Makes a built-in learner, or one of its parts, from its description. */
export function build({ kind, options }: Description, factories: Factories = learnerFactories): object {
  const name = Object.keys(factories).find((known) => known.toLowerCase() === kind.toLowerCase());
  if (!name)
    throw new TcsurvError(
      "bad-option",
      `${quoted(kind)} is not known. Choose from ${Object.keys(factories).join(", ")}.`,
    );
  const built = Object.entries(options).map(([key, value]) => [
    key,
    value && partFactories.has(key) ? build(value, partFactories.get(key)) : value,
  ]);
  return factories[name](Object.fromEntries(built));
}

const builtInDecoders: Readonly<Record<string, Decoder>> = {
  kaplanMeier: decodeKaplanMeier,
  cox: decodeCox,
  aft: decodeAft,
  gam: decodeGam,
  forest: decodeForest,
  neural: decodeNeural,
  piecewise: (json) => decodePiecewise(json),
  screened: decodeScreened,
  stack: decodeStack,
};

export interface LoadOptions {
  /** Decoders for your own models, by the `kind` that their toJSON() gives. */
  readonly decoders?: Readonly<Record<string, Decoder>>;
}

/** Rebuilds one learner's model, or a stack, from its toJSON(). */
export function decodeCurves(json: unknown, { decoders }: LoadOptions = {}): Model {
  const known = new Map(Object.entries({ ...builtInDecoders, ...decoders }));
  const decode = (part: unknown): Model => {
    const kind = (part as { kind?: unknown } | null | undefined)?.kind;
    checkSaved(typeof kind === "string", "one of its curves has no kind");
    const decoder = known.get(kind);
    if (decoder) return decoder(part, decode);
    throw new TcsurvError(
      "bad-model",
      `The model holds curves of the kind ${quoted(kind)}, which is not built in. Load it in code, with their decoder in \`decoders\`.`,
    );
  };
  return decode(json);
}
