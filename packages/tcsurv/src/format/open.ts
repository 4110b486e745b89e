import { TcsurvError } from "@tcsurv/core";
import { checkSaved, fields, parseOptions, parseSaved } from "@tcsurv/core/contracts";
import { listed, quoted } from "@tcsurv/core/support";
import { encodingSchema, isHistory } from "@tcsurv/dataset/internal";
import type { StackModel } from "@tcsurv/stacking";
import * as v from "valibot";
import { type ModelState, recordIn } from "../state/state.ts";
import { checksumOf } from "./checksum.ts";
import { blueprintFrom, clockSchema, withEntry } from "./clock.ts";
import { decodeCurves, type LoadOptions } from "./decoders.ts";
import { fromVersion1 } from "./migrate.ts";
import { abilities, abilitiesOf, formatVersion, type SavedModel, type SavedState } from "./save.ts";
import { summarySchema } from "./summary-schema.ts";

const stack = v.looseObject({ kind: v.literal("stack") });

/** What every version has. */
const envelope = v.object({
  checksum: fields.text,
  summary: fields.object(),
  times: v.pipe(fields.rising, v.minLength(1)),
  survival: stack,
  censoring: stack,
});

const share = v.pipe(fields.nonNegative, v.ltValue(1));
const yearly = v.pipe(v.array(fields.nonNegative), v.minLength(12));
const sketch = v.object({
  hashes: fields.numbers,
  unique: fields.nonNegative,
  counts: v.optional(fields.numbers),
});
const ofFile = {
  fitDate: v.optional(fields.finite),
  fingerprint: v.optional(v.object({ byFeatures: sketch, byDates: v.optional(sketch) })),
};
const power = { shape: fields.finite, variance: fields.nonNegative };
const extrapolation = {
  tail: v.optional(v.object({ ...power, band: fields.integer(1), offset: fields.nonNegative })),
  oldAge: v.optional(
    v.object({
      ...power,
      from: fields.positive,
      entry: fields.nonNegative,
      time: fields.positive,
      rate: fields.nonNegative,
      centre: fields.positive,
    }),
  ),
};
const texts = v.array(fields.text);

const stateSchema = v.object({
  encoding: encodingSchema,
  censoringFloor: fields.fraction,
  thresholds: v.array(
    v.object({
      group: v.nullable(fields.text),
      survived: fields.nonNegative,
      tau: share,
      nearbyTau: v.optional(share),
      censoringFloor: v.optional(fields.fraction),
    }),
  ),
  profile: v.array(fields.numbers),
  isProfileWeighted: v.optional(fields.flag),
  grouping: v.optional(
    v.object({
      column: fields.text,
      levels: texts,
      pooled: texts,
      largest: fields.integer(0),
      missing: v.optional(texts),
    }),
  ),
  clock: v.optional(clockSchema),
  experience: v.optional(
    v.object({
      bands: v.pipe(
        v.array(v.object({ end: fields.nonNegative, ratio: fields.positive, variance: fields.nonNegative })),
        v.nonEmpty(),
      ),
      ...extrapolation,
      competing: v.optional(v.object(extrapolation)),
      seasonMet: v.optional(v.pipe(v.array(fields.positive), v.nonEmpty())),
      betweenClusters: fields.nonNegative,
      betweenPeriods: fields.nonNegative,
    }),
  ),
  season: v.optional(v.object({ step: fields.positive, factors: yearly, events: yearly })),
  ...ofFile,
  earlierFits: v.optional(v.array(v.object(ofFile))),
  decimal: v.optional(fields.oneOf(".", ",")),
  checkGap: v.optional(fields.positive),
  isReadAsFound: v.optional(fields.flag),
  competing: v.optional(v.object({ curve: stack, times: fields.rising })),
});

/** From `JSON.stringify(model)`, parsed or not. */
export function openState(json: unknown, options: LoadOptions): ModelState {
  parseOptions("loadModel", { decoders: v.optional(fields.object()) }, options);
  try {
    return fromSaved(typeof json === "string" ? parse(json) : json, options);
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

function fromSaved(json: unknown, options: LoadOptions): ModelState {
  const saved = upToDate(json);
  const { summary, state, times, survival, censoring } = saved;
  const { requires } = parseSaved("state", v.object({ requires: v.array(fields.text) }), state);
  const lacking = requires.filter((name) => !abilities.includes(name));
  if (lacking.length > 0) {
    throw new TcsurvError(
      "newer-model",
      `The model needs ${listed(lacking.map(quoted))}, which this tcsurv lacks. Upgrade tcsurv.`,
    );
  }
  const { censoringFloor, thresholds } = parseSaved("state", stateSchema, state);
  parseSaved("summary", summarySchema, summary);
  const overall = thresholds.find(({ group, survived }) => group === null && survived === 0);
  checkSaved(overall !== undefined, "it has no τ for a new case");
  const { encoding, profile, isProfileWeighted, grouping, competing } = state;
  const { entries, lastExit, reenters } = state.clock ?? {};
  // An update's own rows may have entered on a date, which says nothing of any other file.
  const roles = summary.update ? withEntry(summary.outcome, state.clock?.outcome.entry) : summary.outcome;
  const blueprint = blueprintFrom(roles, state);
  const stackOf = (json: unknown): StackModel => decodeCurves(json, options) as StackModel;
  const model: ModelState = {
    encoding,
    profile,
    isProfileWeighted,
    grouping,
    observedOverExpected: state.experience && constantly(state.experience),
    season: state.season,
    fitDate: state.fitDate,
    fingerprint: state.fingerprint,
    earlierFits: state.earlierFits,
    blueprint,
    checkGap: state.checkGap,
    isReadAsFound: state.isReadAsFound,
    takesSurvived: state.clock !== undefined,
    reenters,
    entries: entries && {
      earliest: entries[0],
      latest: entries[1],
      lastExit,
      ofHistories: isHistory(blueprint.layout),
    },
    curves: {
      survival: stackOf(survival),
      censoring: stackOf(censoring),
      times: Float64Array.from(times),
      tau: overall.tau,
      censoringFloor,
      ...(requires.includes("interval") && { interval: true }),
      ...(competing && {
        competing: { curve: stackOf(competing.curve), times: Float64Array.from(competing.times) },
      }),
    },
    thresholds: thresholds.map((own) => ({
      ...own,
      nearbyTau: own.nearbyTau ?? own.tau,
      censoringFloor: own.censoringFloor ?? censoringFloor,
    })),
    ...recordIn(summary),
  };
  const starts = new Set(thresholds.filter(({ survived }) => survived === 0).map(({ group }) => group));
  const levels = new Set([null, ...(grouping?.levels ?? [])]);
  checkSaved(
    thresholds.every(({ group }) => levels.has(group) && starts.has(group)),
    "one of its τ belongs to no group",
  );
  checkSaved(
    requires.every((name) => abilitiesOf(model).includes(name)),
    "it lacks a part that it says it needs",
  );
  checkSaved(
    Math.max(state.experience?.tail?.band ?? 0, state.experience?.competing?.tail?.band ?? 0) <
      (state.experience?.bands.length ?? 1),
    "its tail begins after its last band",
  );
  checkSaved(
    !grouping || grouping.largest < grouping.levels.length,
    "its most common group is none of its groups",
  );
  return model;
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

/** Apart, so that it does not keep the whole saved file alive. */
function constantly<T>(value: T): () => T {
  return () => value;
}
