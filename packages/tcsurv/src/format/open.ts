import { TcsurvError } from "@tcsurv/core";
import { checkSaved, fields, parseSaved } from "@tcsurv/core/contracts";
import { listed, quoted } from "@tcsurv/core/support";
import type { StackModel } from "@tcsurv/stacking";
import { encodingSchema } from "@tcsurv/table/internal";
import * as v from "valibot";
import { type ModelState, recordIn } from "../model/state.ts";
import { checksumOf } from "./checksum.ts";
import { decodeCurves, type LoadOptions } from "./decoders.ts";
import { fromVersion1 } from "./migrate.ts";
import { formatVersion, type SavedModel, type SavedState } from "./save.ts";

const stack = v.looseObject({ kind: v.literal("stack") });

/** What every version has. */
const envelope = v.object({
  checksum: fields.text,
  summary: v.looseObject({
    outcome: v.looseObject({ event: fields.text }),
    warnings: v.array(v.object({ code: fields.text, message: fields.text })),
  }),
  times: v.pipe(fields.rising, v.minLength(1)),
  survival: stack,
  censoring: stack,
});

const stateSchema = v.object({
  encoding: encodingSchema,
  censoringFloor: fields.fraction,
  thresholds: v.array(
    v.object({
      group: v.nullable(fields.text),
      survived: fields.nonNegative,
      tau: v.pipe(fields.nonNegative, v.ltValue(1)),
    }),
  ),
  profile: v.array(fields.numbers),
});

export function fromSaved(json: unknown, options: LoadOptions): ModelState {
  const saved = upToDate(json);
  const { summary, state, times, survival, censoring } = saved;
  const { requires } = parseSaved("state", v.object({ requires: v.array(fields.text) }), state);
  if (requires.length > 0) {
    throw new TcsurvError(
      "newer-model",
      `The model needs ${listed(requires.map(quoted))}, which this tcsurv lacks. Upgrade tcsurv.`,
    );
  }
  const { censoringFloor, thresholds } = parseSaved("state", stateSchema, state);
  const overall = thresholds.find(({ group, survived }) => group === null && survived === 0);
  checkSaved(overall !== undefined, "it has no τ for a new case");
  return {
    encoding: state.encoding,
    profile: state.profile,
    curves: {
      survival: decodeCurves(survival, options) as StackModel,
      censoring: decodeCurves(censoring, options) as StackModel,
      times: Float64Array.from(times),
      tau: overall.tau,
      censoringFloor,
    },
    record: recordIn(summary),
  };
}

/** Checks that the file is whole, and migrates it. */
function upToDate(json: unknown): SavedModel & { readonly state: SavedState } {
  const saved = json as (SavedModel & { readonly state: SavedState }) | null | undefined;
  if (saved?.format !== "tcsurv") {
    throw new TcsurvError(
      "bad-model",
      "This is not a tcsurv model. Give the parsed JSON of a model that was saved by `tcsurv fit` or JSON.stringify(model).",
    );
  }
  if (saved.formatVersion > formatVersion) {
    throw new TcsurvError(
      "newer-model",
      `The model has format version ${saved.formatVersion}, newer than the ${formatVersion} that this tcsurv reads. Upgrade tcsurv.`,
    );
  }
  checkSaved([1, formatVersion].includes(saved.formatVersion), "its format version is not valid");
  parseSaved("content", envelope, saved);
  const { summary, state, times, survival, censoring } = saved;
  const content = { summary, times, survival, censoring, ...(saved.formatVersion > 1 && { state }) };
  checkSaved(saved.checksum === checksumOf(content), "it was changed after it was saved");
  return saved.formatVersion === 1 ? fromVersion1(saved) : saved;
}
