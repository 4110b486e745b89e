import { boundsAt, lastPassing, onGrid, tauGrid } from "@tcsurv/calibration/internal";
import type { SurvivalData } from "@tcsurv/core";
import { parseOptions } from "@tcsurv/core/contracts";
import { curvesOf, firstAtOrBelow } from "@tcsurv/core/support";
import { type BoundRule, inverseWeight, knownCensoring, type RivalOptions, rivalEntries } from "./rival.ts";

/** DFT-adaptive-T (Gui, Hore, Ren and Barber): the latest quantile of S whose weighted miscoverage is at most α. It needs every censoring time. */
export function dftAdaptiveT(data: SurvivalData, options: RivalOptions): BoundRule {
  return dftAdaptive("dftAdaptiveT", data, options, -Infinity);
}

/** DFT-adaptive-CT: as `dftAdaptiveT`, but no bound is later than the time at which G falls to 1 / ln n. */
export function dftAdaptiveCT(data: SurvivalData, options: RivalOptions): BoundRule {
  return dftAdaptive("dftAdaptiveCT", data, options, 1 / Math.log(data.time?.length));
}

function dftAdaptive(
  name: string,
  data: SurvivalData,
  options: RivalOptions,
  censoringFloor: number,
): BoundRule {
  const settings = parseOptions(name, rivalEntries, options);
  const censoringTime = knownCensoring(name, data);
  const candidates = { ...onGrid(settings), censoringFloor };
  const { times } = candidates;
  const survivalCurves = curvesOf(candidates.survival, data.features, times);
  const censoringCurves = curvesOf(candidates.censoring, data.features, times);
  const missed = new Float64Array(tauGrid.length);
  const seen = new Float64Array(tauGrid.length);
  data.time.forEach((y, row) => {
    const survival = survivalCurves(row);
    const censoring = censoringCurves(row);
    const lastStep = firstAtOrBelow(censoring, times.length - 1, censoringFloor);
    for (let k = 1, step = 0; k < tauGrid.length; k++) {
      while (step < lastStep && survival(step) > 1 - tauGrid[k]) step++;
      if (times[step] > censoringTime[row]) break;
      const weight = data.weights[row] * inverseWeight(step > 0 ? censoring(step - 1) : 1);
      seen[k] += weight;
      if (y < times[step]) missed[k] += weight;
    }
  });
  const coverages = missed.map((weight, k) => (k === 0 ? 1 : 1 - weight / seen[k]));
  const tau = tauGrid[lastPassing(coverages, settings.alpha)];
  return { lowerBound: (features) => boundsAt({ ...candidates, tau }, features) };
}
