import { type ModelJson, TcsurvError } from "@tcsurv/core";
import { checkSaved, fields, parseSaved } from "@tcsurv/core/contracts";
import { hashText } from "@tcsurv/core/support";
import type { FitSummary } from "@tcsurv/report";
import type { StackModel } from "@tcsurv/stacking";
import { encodingSchema } from "@tcsurv/table/internal";
import * as v from "valibot";
import type { FittedCurves } from "../model/model.ts";
import { decodeCurves, type LoadOptions } from "./decoders.ts";

/** A change to what is saved needs a new version, a migration from this one, and a fixture. */
const formatVersion = 1;

/** A model as plain JSON. */
export interface SavedModel {
  readonly format: "tcsurv";
  readonly formatVersion: number;
  readonly checksum: string;
  readonly summary: FitSummary;
  readonly times: readonly number[];
  readonly survival: ModelJson;
  readonly censoring: ModelJson;
}

/** Over the content with its keys sorted, so that a database or a formatter may rewrite the text. It catches accidents, not forgery. */
function checksumOf(content: object): string {
  const sortKeys = (_: string, value: unknown): unknown =>
    typeof value === "object" && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  return hashText(JSON.stringify(content, sortKeys)).toString(16).padStart(8, "0");
}

export function toSaved({ times, survival, censoring }: FittedCurves, summary: FitSummary): SavedModel {
  const content = { summary, times: [...times], survival: survival.toJSON(), censoring: censoring.toJSON() };
  return { format: "tcsurv", formatVersion, checksum: checksumOf(content), ...content };
}

const stack = v.looseObject({ kind: v.literal("stack") });

const schema = v.object({
  checksum: fields.text,
  summary: v.looseObject({
    columns: encodingSchema,
    coverage: v.looseObject({ tau: v.pipe(fields.nonNegative, v.ltValue(1)) }),
    promise: v.looseObject({ censoringFloor: fields.fraction }),
    outcome: v.looseObject({ event: fields.text }),
  }),
  times: v.pipe(fields.rising, v.minLength(1)),
  survival: stack,
  censoring: stack,
});

export function fromSaved(
  json: unknown,
  options: LoadOptions,
): { curves: FittedCurves; summary: FitSummary } {
  const saved = json as SavedModel | null | undefined;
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
  checkSaved(saved.formatVersion === formatVersion, "its format version is not valid");
  parseSaved("content", schema, saved);
  const { summary, times, survival, censoring } = saved;
  checkSaved(
    saved.checksum === checksumOf({ summary, times, survival, censoring }),
    "it was changed after it was saved",
  );
  const curves = {
    survival: decodeCurves(survival, options) as StackModel,
    censoring: decodeCurves(censoring, options) as StackModel,
    times: Float64Array.from(times),
    tau: summary.coverage.tau,
    censoringFloor: summary.promise.censoringFloor,
  };
  return { curves, summary };
}
