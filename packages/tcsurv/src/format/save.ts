import { kindOf, type Season, type Threshold } from "@tcsurv/calibration/internal";
import type { ModelJson } from "@tcsurv/core";
import type { FitSummary } from "@tcsurv/report";
import type { Encoding } from "@tcsurv/table";
import type { ObservedOverExpected } from "../state/observed-over-expected.ts";
import { type ModelState, summaryOf } from "../state/state.ts";
import { checksumOf } from "./checksum.ts";
import { clockOf, type SavedClock } from "./clock.ts";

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

/** By default `nearbyTau` is `tau`, and the floor is the state's. */
type SavedThreshold = Pick<Threshold, "group" | "survived" | "tau"> & Partial<Threshold>;

/** With the curves and their times, all that predictions depend on. */
export interface SavedState {
  /** What a reader must know of to predict rightly. One that does not refuses the file, and never half applies it. */
  readonly requires: readonly string[];
  readonly encoding: Encoding;
  readonly censoringFloor: number;
  readonly thresholds: readonly SavedThreshold[];
  readonly profile: ModelState["profile"];
  readonly isProfileWeighted?: boolean;
  readonly grouping?: ModelState["grouping"];
  readonly clock?: SavedClock;
  readonly decimal?: "." | ",";
  readonly checkGap?: number;
  readonly isReadAsFound?: boolean;
  /** Observed over expected events, under the key that it was released with. */
  readonly experience?: ObservedOverExpected;
  readonly season?: Season;
  readonly fitDate?: number;
  readonly fingerprint?: ModelState["fingerprint"];
  readonly earlierFits?: ModelState["earlierFits"];
  readonly competing?: { readonly curve: ModelJson; readonly times: readonly number[] };
}

/** The names that `requires` can hold. */
export const abilities: readonly string[] = [
  "entry",
  "groups",
  "interval",
  "competing",
  "checks",
  "trend",
  "season",
  "update",
  "curves",
];

export function abilitiesOf({ entries, grouping, curves, checkGap, season, record }: ModelState): string[] {
  return [
    ...(entries ? ["entry"] : []),
    ...(grouping ? ["groups"] : []),
    ...(checkGap ? ["checks"] : []),
    ...(record().trend ? ["trend"] : []),
    ...(season ? ["season"] : []),
    ...(record().curves ? ["curves"] : []),
    ...(record().update ? ["update"] : []),
    ...kindOf(curves).definition.requires,
  ];
}

export function toSaved(model: ModelState): SavedModel {
  const { times, survival, censoring, competing, censoringFloor } = model.curves;
  const { grouping, blueprint } = model;
  const state: SavedState = {
    requires: abilitiesOf(model),
    encoding: model.encoding,
    censoringFloor,
    thresholds: model.thresholds.map(({ group, survived, tau, nearbyTau, censoringFloor }) => ({
      group,
      survived,
      tau,
      nearbyTau,
      censoringFloor,
    })),
    profile: model.profile,
    ...(model.isProfileWeighted && { isProfileWeighted: true }),
    ...(grouping && { grouping }),
    ...(blueprint.decimal && { decimal: blueprint.decimal }),
    ...(model.observedOverExpected && { experience: model.observedOverExpected() }),
    ...(model.fitDate !== undefined && { fitDate: model.fitDate }),
    ...(model.fingerprint && { fingerprint: model.fingerprint }),
    ...(model.earlierFits && { earlierFits: model.earlierFits }),
    ...(model.season && { season: model.season }),
    ...(model.checkGap && { checkGap: model.checkGap }),
    ...(model.isReadAsFound && { isReadAsFound: true }),
    ...(model.takesSurvived && { clock: clockOf(model) }),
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
