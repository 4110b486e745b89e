import { parseSaved } from "@tcsurv/core/contracts";
import { outcomeEntries } from "@tcsurv/dataset/internal";
import * as v from "valibot";
import type { LoadOptions } from "../format/decoders.ts";
import { openState } from "../format/open.ts";
import { type TcsurvModel, tcsurvModel } from "./model.ts";

/** Rebuilds a model from `JSON.stringify(model)`, parsed or not. It is validated, and no code in it is ever run. */
export function loadModel(json: unknown, options: LoadOptions = {}): TcsurvModel {
  const state = openState(json, options);
  parseSaved("summary", v.object(outcomeEntries), state.blueprint.roles);
  return tcsurvModel(state);
}
