import { type GridCurves, onGrid } from "@tcsurv/calibration/internal";
import type { SurvivalData } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { defaultSeed } from "@tcsurv/core/numerics";
import { checkData, curvesOf } from "@tcsurv/core/support";
import { imputeCensoringTimes } from "@tcsurv/metrics/internal";
import * as v from "valibot";
import { dftAdaptiveCT } from "./dft-adaptive.ts";
import { type BoundRule, quantilesOf, type RivalOptions, rivalEntries } from "./rival.ts";

export interface DrCosarcOptions extends RivalOptions {
  /** The method that is run on the completed rows. @default dftAdaptiveCT */
  readonly baseline?: (data: SurvivalData, options: RivalOptions) => BoundRule;
  /** For the drawn censoring times. @default 1 */
  readonly seed?: number;
}

/** DR-COSARC (Sesia and Svetnik): draws the unseen censoring times from G, runs a baseline, and caps its bound at q_α. */
export function drCosarc(data: SurvivalData, options: DrCosarcOptions): BoundRule {
  const entries = {
    ...rivalEntries,
    baseline: v.optional(fields.callback<typeof dftAdaptiveCT>()),
    seed: v.optional(fields.seed, defaultSeed),
  };
  const { baseline = dftAdaptiveCT, seed, ...settings } = parseOptions("drCosarc", entries, options);
  checkData(data);
  const curves = onGrid(settings);
  const rule = baseline({ ...data, censoringTime: drawCensoringTimes(data, curves, seed) }, settings);
  return {
    lowerBound(features) {
      const caps = quantilesOf(curves, settings.alpha, features);
      return rule.lowerBound(features).map((bound, row) => Math.min(bound, caps[row]));
    },
  };
}

/** For a row with an event, C given C ≥ Y; infinite where the curve never falls far enough. */
export function drawCensoringTimes(
  data: SurvivalData,
  { censoring, times }: GridCurves,
  seed: number,
): Float64Array {
  return imputeCensoringTimes(data, data.event, curvesOf(censoring, data.features, times), times, seed);
}
