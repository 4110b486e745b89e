import {
  type Choice,
  type ChoiceOptions,
  chooseCrossFitted,
  chooseThresholds,
  type GridCurves,
  gridCurvesOf,
  gridOf,
} from "@tcsurv/calibration/internal";
import type { CaseData } from "@tcsurv/core/support";
import type { SuperLearnerOptions } from "@tcsurv/stacking";
import { crossFit, stackCurves } from "@tcsurv/stacking/internal";

// The two ways in which `fit` gets from data to thresholds, without its files and summaries.

export interface Calibrated {
  readonly curves: GridCurves;
  readonly choices: readonly Choice[];
}

export async function crossFitted(
  data: CaseData,
  stacking: SuperLearnerOptions,
  choosing: ChoiceOptions,
): Promise<Calibrated> {
  const times = gridOf(data.time);
  const { heldOut, ...stacks } = await crossFit(data, times, stacking);
  const curves = gridCurvesOf(stacks, times, data);
  const { choices } = await chooseCrossFitted(curves, heldOut, choosing);
  return { curves, choices };
}

export async function onSplit(
  training: CaseData,
  calibration: CaseData,
  stacking: SuperLearnerOptions,
  choosing: ChoiceOptions,
): Promise<Calibrated> {
  const curves = gridCurvesOf(await stackCurves(training, stacking), gridOf(training.time), training);
  return { curves, choices: await chooseThresholds(calibration, curves, choosing) };
}
