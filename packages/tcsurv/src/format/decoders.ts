import { decodeAft } from "@tcsurv/aft";
import { decodeBoosting } from "@tcsurv/boosting";
import { type Decoder, decodeKaplanMeier, decodeScreened, type Model, TcsurvError } from "@tcsurv/core";
import { checkSaved } from "@tcsurv/core/contracts";
import { decodeFromEntry, decodeGivenCurves, decodeTrended, quoted } from "@tcsurv/core/support";
import { decodeCox, decodePenalisedCox } from "@tcsurv/cox";
import { decodeForest } from "@tcsurv/forest";
import { decodeGam } from "@tcsurv/gam";
import { decodeNeural } from "@tcsurv/neural";
import { decodePiecewise } from "@tcsurv/piecewise";
import { decodeStack } from "@tcsurv/stacking";
import { decodeInherited } from "@tcsurv/stacking/internal";

const builtInDecoders: Readonly<Record<string, Decoder>> = {
  kaplanMeier: decodeKaplanMeier,
  cox: decodeCox,
  penalisedCox: decodePenalisedCox,
  aft: decodeAft,
  gam: decodeGam,
  forest: decodeForest,
  obliqueForest: decodeForest,
  boosting: decodeBoosting,
  neural: decodeNeural,
  piecewise: (json) => decodePiecewise(json),
  screened: decodeScreened,
  fromEntry: decodeFromEntry,
  trended: decodeTrended,
  givenCurves: decodeGivenCurves,
  inherited: decodeInherited,
  stack: decodeStack,
};

/** The options of `loadModel` and `readModel`. */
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
