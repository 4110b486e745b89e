import type { LoadOptions } from "../format/decoders.ts";
import { openState } from "../format/open.ts";
import { type TcsurvModel, tcsurvModel } from "./model.ts";

/** Rebuilds a model from `JSON.stringify(model)`, parsed or not. It is checked, and no code in it is ever run. */
export function loadModel(json: unknown, options: LoadOptions = {}): TcsurvModel {
  return tcsurvModel(openState(json, options));
}
