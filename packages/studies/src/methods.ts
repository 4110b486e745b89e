import {
  boundsAt,
  type GridCurves,
  lastPassing,
  type PromiseSettings,
  tauGrid,
  visitInfluences,
} from "@tcsurv/calibration/internal";
import type { SurvivalData } from "@tcsurv/core";
import { sum } from "@tcsurv/core/numerics";
import { dftAdaptiveCT, dftAdaptiveT } from "./rivals/dft-adaptive.ts";
import { dftFixed } from "./rivals/dft-fixed.ts";
import { drCosarc } from "./rivals/dr-cosarc.ts";
import type { BoundRule } from "./rivals/rival.ts";
import { uncalibrated } from "./rivals/uncalibrated.ts";

/**
 * The ways to a bound that a study can compare. "crossFit" is `fit` on one set of 2n rows. The others train on n
 * and calibrate on n, as "tcsurv" does by `fit`'s split. Only the first three follow `guarantee`; the rest are marginal.
 */
export type MethodName =
  | "crossFit"
  | "tcsurv"
  | "paper"
  | "plugIn"
  | "inverseWeighting"
  | "uncalibrated"
  | "dftFixed"
  | "dftAdaptiveT"
  | "dftAdaptiveCT"
  | "drCosarc";

/** What every rival is given. The rows carry their censoring times, which only the DFT methods read. */
interface Inputs {
  readonly training: SurvivalData;
  readonly calibration: SurvivalData;
  readonly curves: GridCurves;
  readonly promise: PromiseSettings;
  readonly seed: number;
}

export const rivals: Record<
  Exclude<MethodName, "crossFit" | "tcsurv" | "paper">,
  (inputs: Inputs) => BoundRule | Promise<BoundRule>
> = {
  plugIn: (inputs) => byOneCurve("plugIn", inputs),
  inverseWeighting: (inputs) => byOneCurve("inverseWeighted", inputs),
  uncalibrated: ({ curves, promise: { alpha } }) => uncalibrated({ ...curves, alpha }),
  dftFixed: ({ training, calibration, curves, promise: { alpha }, seed }) =>
    dftFixed(calibration, { ...curves, alpha, cutoff: training, seed }),
  dftAdaptiveT: ({ calibration, curves, promise: { alpha } }) =>
    dftAdaptiveT(calibration, { ...curves, alpha }),
  dftAdaptiveCT: ({ calibration, curves, promise: { alpha } }) =>
    dftAdaptiveCT(calibration, { ...curves, alpha }),
  drCosarc: ({ calibration, curves, promise: { alpha }, seed }) =>
    drCosarc(calibration, { ...curves, alpha, seed }),
};

export const methodNames: readonly MethodName[] = [
  "crossFit",
  "tcsurv",
  "paper",
  ...(Object.keys(rivals) as MethodName[]),
];

/** TCsurv's candidates, chosen by an estimate of coverage that trusts S alone or G alone. */
async function byOneCurve(
  term: "plugIn" | "inverseWeighted",
  { calibration, curves, promise }: Inputs,
): Promise<BoundRule> {
  const candidates = { ...curves, censoringFloor: promise.censoringFloor };
  const total = sum(calibration.weights);
  const estimates = new Float64Array(tauGrid.length);
  await visitInfluences(calibration, candidates, tauGrid, (row, influence) => {
    const share = calibration.weights[row] / total;
    for (let k = 0; k < estimates.length; k++) estimates[k] += share * influence[term][k];
  });
  const tau = tauGrid[lastPassing(estimates, promise.alpha)];
  return { lowerBound: (features) => boundsAt({ ...candidates, tau }, features) };
}
