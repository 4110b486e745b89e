// Loads a model and predicts from objects, and nothing else, so that an application's bundle stays small.
import type { LoadOptions } from "./format/decoders.ts";
import { openState } from "./format/open.ts";
import { type PredictingModel, predictingModel } from "./predict/model.ts";

export { TcsurvError } from "@tcsurv/core";
export type { Prediction } from "./predict/predictions.ts";
export type { PredictingModel };

/** Opens `JSON.stringify(model)`, parsed or not. It is validated, and no code in it is ever run. */
export function loadModel(json: unknown, options: LoadOptions = {}): PredictingModel {
  return predictingModel(openState(json, options));
}
