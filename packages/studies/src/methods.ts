import { boundsAt, forEachInfluence, lastPassing, tauGrid } from "@tcsurv/calibration/internal";
import { sum } from "@tcsurv/core/numerics";
import type { MethodInputs, StudyMethod } from "./method.ts";
import { dftAdaptiveCT, dftAdaptiveT } from "./rivals/dft-adaptive.ts";
import { dftFixed } from "./rivals/dft-fixed.ts";
import { drCosarc } from "./rivals/dr-cosarc.ts";
import type { BoundRule } from "./rivals/rival.ts";
import { uncalibrated } from "./rivals/uncalibrated.ts";

/**
 * The built-in ways to a bound. "crossFit" is `fit` on one set of 2n rows. The others train on n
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

export const rivals: Record<
  Exclude<MethodName, "crossFit" | "tcsurv" | "paper">,
  StudyMethod["calibrate"]
> = {
  plugIn: (...inputs) => byOneCurve("plugIn", inputs),
  inverseWeighting: (...inputs) => byOneCurve("inverseWeighted", inputs),
  uncalibrated: (_, options) => uncalibrated(options),
  dftFixed: (data, options, { training, seed }) => dftFixed(data, { ...options, cutoff: training, seed }),
  dftAdaptiveT,
  dftAdaptiveCT,
  drCosarc: (data, options, { seed }) => drCosarc(data, { ...options, seed }),
};

export const nameOf = (method: MethodName | StudyMethod): string =>
  typeof method === "string" ? method : method.name;

export const methodNames: readonly MethodName[] = [
  "crossFit",
  "tcsurv",
  "paper",
  ...(Object.keys(rivals) as MethodName[]),
];

/** TCsurv's candidates, chosen by an estimate of coverage that trusts S alone or G alone. */
async function byOneCurve(
  term: "plugIn" | "inverseWeighted",
  [calibration, { alpha, ...curves }, { censoringFloor }]: MethodInputs,
): Promise<BoundRule> {
  const candidates = { ...curves, censoringFloor };
  const total = sum(calibration.weights);
  const estimates = new Float64Array(tauGrid.length);
  await forEachInfluence(calibration, candidates, tauGrid, (row, influence) => {
    const share = calibration.weights[row] / total;
    for (let k = 0; k < estimates.length; k++) estimates[k] += share * influence[term][k];
  });
  const tau = tauGrid[lastPassing(estimates, alpha)];
  return { lowerBound: (features) => boundsAt({ ...candidates, tau }, features) };
}
