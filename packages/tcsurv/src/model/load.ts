import { TcsurvError } from "@tcsurv/core";
import { checkSaved, fields, parseOptions } from "@tcsurv/core/contracts";
import * as v from "valibot";
import type { LoadOptions } from "../format/decoders.ts";
import { fromSaved } from "../format/open.ts";
import { type TcsurvModel, tcsurvModel } from "./model.ts";

/** Rebuilds a model from `JSON.stringify(model)`, parsed or not. It is checked, and no code in it is ever run. */
export function loadModel(json: unknown, options: LoadOptions = {}): TcsurvModel {
  parseOptions("loadModel", { decoders: v.optional(fields.object()) }, options);
  try {
    return tcsurvModel(fromSaved(typeof json === "string" ? parse(json) : json, options));
  } catch (error) {
    checkSaved(!(error instanceof RangeError), "it is nested too deeply");
    throw error;
  }
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\ufeff/, ""));
  } catch (cause) {
    throw new TcsurvError(
      "bad-model",
      "The model is not valid JSON: it is cut short, or is another kind of file. Restore it or fit it again.",
      { cause },
    );
  }
}
