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
  /** By default `tau`, and the state's floor. */
  readonly nearbyTau?: number;
  readonly censoringFloor?: number;
}

/** With the curves and their times, all that predictions depend on. */
export interface SavedState {
  /** What a reader must know of to predict rightly. One that does not refuses the file, and never half applies it. */
  readonly requires: readonly string[];
  readonly encoding: Encoding;
  readonly censoringFloor: number;
  readonly thresholds: readonly Threshold[];
  readonly profile: ModelState["profile"];
  readonly grouping?: ModelState["grouping"];
  readonly clock?: ModelState["clock"];
  readonly competing?: { readonly curve: ModelJson; readonly times: readonly number[] };
}

/** The names that `requires` can hold, and when a model needs each. */
export const abilities: Readonly<Record<string, (model: ModelState) => unknown>> = {
  entry: ({ clock }) => clock?.entries,
  groups: ({ grouping }) => grouping,
  interval: ({ curves }) => curves.interval,
  competing: ({ curves }) => curves.competing,
};

export function toSaved(model: ModelState): SavedModel {
  const { times, survival, censoring, competing, censoringFloor } = model.curves;
  const { grouping, clock } = model;
  // Steps that have been lasted are saved as a time that has passed them, and 0 is kept for a new case.
  const survivedOf = (lasted: number): number => (lasted > 0 ? times[lasted - 1] || times[lasted] / 2 : 0);
  const state: SavedState = {
    requires: Object.keys(abilities).filter((name) => abilities[name](model)),
    encoding: model.encoding,
    censoringFloor,
    thresholds: model.thresholds.map(({ group, lasted, tau, nearbyTau, censoringFloor }) => ({
      group: group === null ? null : (grouping?.levels[group] as string),
      survived: survivedOf(lasted),
      ...{ tau, nearbyTau, censoringFloor },
    })),
    profile: model.profile,
    ...(grouping && { grouping }),
    ...(clock && { clock }),
    ...(competing && { competing: { curve: competing.curve.toJSON(), times: [...competing.times] } }),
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
