import { type CaseData, withPlaces } from "@tcsurv/core/support";
import { type GridCurves, gridCurvesOf } from "../curves.ts";
import { type Choice, type ChoiceOptions, chooseThresholds } from "./choose.ts";

/** Rows, and curves that did not see them, which are looked up by a row's place. */
interface HeldOutRows {
  readonly data: CaseData;
  readonly onTrainingTimes: Parameters<typeof gridCurvesOf>[0];
}

/** Chooses each τ on the held-out curves, for the `curves` that were refitted on all the rows. */
export async function chooseCrossFitted(
  curves: GridCurves,
  { data, onTrainingTimes }: HeldOutRows,
  options: ChoiceOptions,
): Promise<{ choices: Choice[]; checked: { data: CaseData; curves: GridCurves } }> {
  const checked = { data: withPlaces(data), curves: gridCurvesOf(onTrainingTimes, curves.times) };
  const refit = { curves, features: data.features };
  return { checked, choices: await chooseThresholds(checked.data, checked.curves, { ...options, refit }) };
}
