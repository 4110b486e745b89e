import type { ModelJson } from "@tcsurv/core";
import type { FitSummary } from "@tcsurv/report";
import type { Encoding } from "@tcsurv/table";
import { type ModelState, summaryOf } from "../model/state.ts";
import { checksumOf } from "./checksum.ts";

/** A change to the meaning of what is saved needs a new version, a migration from this one, and a fixture. */
export const formatVersion = 2;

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

/** One τ, and the cases that it is for. */
interface Threshold {
  /** The level of the grouping column, or null for every case. */
  readonly group: string | null;
  /** The time that the case has already lasted. */
  readonly survived: number;
  readonly tau: number;
}

/** With the curves and their times, all that predictions depend on. */
export interface SavedState {
  /** What a reader must know of to predict rightly. One that does not refuses the file, and never half applies it. */
  readonly requires: readonly string[];
  readonly encoding: Encoding;
  readonly censoringFloor: number;
  readonly thresholds: readonly Threshold[];
  readonly profile: ModelState["profile"];
}

export function toSaved(model: ModelState): SavedModel {
  const { times, survival, censoring, tau, censoringFloor } = model.curves;
  const state: SavedState = {
    requires: [],
    encoding: model.encoding,
    censoringFloor,
    thresholds: [{ group: null, survived: 0, tau }],
    profile: model.profile,
  };
  const content = {
    summary: summaryOf(model),
    state,
    times: [...times],
    survival: survival.toJSON(),
    censoring: censoring.toJSON(),
  };
  return { format: "tcsurv", formatVersion, checksum: checksumOf(content), ...content };
}
