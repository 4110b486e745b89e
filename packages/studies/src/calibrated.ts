import {
  type Choice,
  chooseThresholds,
  type GridCurves,
  gridCurvesOf,
  gridOf,
} from "@tcsurv/calibration/internal";
import { type CaseData, withPlaces } from "@tcsurv/core/support";
import type { SuperLearnerOptions } from "@tcsurv/stacking";
import { crossFit, stackCurves } from "@tcsurv/stacking/internal";

// The two ways in which `fit` gets from data to thresholds, without its files and summaries.

export interface Calibrated {
  readonly curves: GridCurves;
  readonly choices: readonly Choice[];
}

type Choosing = Parameters<typeof chooseThresholds>[2];

export async function crossFitted(
  data: CaseData,
  stacking: SuperLearnerOptions,
  choosing: Choosing,
): Promise<Calibrated> {
  const times = gridOf(data.time);
  const { heldOut, ...stacks } = await crossFit(data, times, stacking);
  const refit = { curves: gridCurvesOf(stacks, times, data), features: heldOut.data.features };
  const checked = gridCurvesOf(heldOut.onTrainingTimes, times);
  return {
    curves: refit.curves,
    choices: await chooseThresholds(withPlaces(heldOut.data), checked, { ...choosing, refit }),
  };
}

export async function onSplit(
  training: CaseData,
  calibration: CaseData,
  stacking: SuperLearnerOptions,
  choosing: Choosing,
): Promise<Calibrated> {
  const curves = gridCurvesOf(await stackCurves(training, stacking), gridOf(training.time), training);
  return { curves, choices: await chooseThresholds(calibration, curves, choosing) };
}
