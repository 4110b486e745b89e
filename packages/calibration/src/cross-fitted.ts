import type { Model, RunOptions, SurvivalData } from "@tcsurv/core";
import { breathe, stepReader } from "@tcsurv/core/contracts";
import { dot, sum } from "@tcsurv/core/numerics";
import { firstAtOrBelow, justBefore, productLimit, withPlaces } from "@tcsurv/core/support";
import { type Calibration, calibrationFrom, weighEvidence } from "./calibrate.ts";
import type { GridCurves } from "./curves.ts";
import { type Candidates, predictBounds } from "./families/lower-bound.ts";
import type { PromiseSettings } from "./selection/promise.ts";
import { select } from "./selection/select.ts";
import { crossFitTaus } from "./selection/taus.ts";
import { designOf, type Sampling } from "./variance/design.ts";

/**
 * Calibrates on rows that the curves were fitted to. `heldOut` has each row's curves from a fit that did not
 * see it, for `withPlaces(data)`; `refit` has the curves from all the rows, which give the bounds.
 */
export async function calibrateCrossFitted(
  data: SurvivalData & Sampling,
  heldOut: Readonly<Record<"survival" | "censoring", Model>>,
  refit: GridCurves,
  options: Omit<PromiseSettings, "censoringFloor"> & RunOptions & { readonly censoringFloor?: number },
): Promise<Calibration> {
  const { times } = refit;
  const { censoringFloor = defaultFloor(designOf(data).effectiveCases), signal } = options;
  const settings = { ...options, censoringFloor };
  const [places, folds, candidates] = [
    withPlaces(data),
    { ...heldOut, times, censoringFloor },
    { ...refit, censoringFloor },
  ];
  const evidence = await weighEvidence(places, folds, crossFitTaus, { ...settings, executor: undefined });
  let k = evidence.table.indexOf(select(evidence.table, settings));

  // The refit is not the fits that were checked. Under ties it can move every bound up a step that no fold took.
  const checked = lateness(data, places, folds)(crossFitTaus[k]);
  const lateAt = lateness(data, data, candidates);
  const isTooLate = (index: number): boolean => lateAt(crossFitTaus[index]) > checked + 1e-12;
  if (isTooLate(k)) k = firstAtOrBelow((index) => Number(!isTooLate(index)), k, 0) - 1;
  await breathe(signal);
  return calibrationFrom(evidence.table[k], candidates, evidence, settings);
}

/**
 * In a small sample, 5% still observed is a row or two. Every fold then shares their luck, and curves that saw no
 * event there imply no variance. So a bound goes no later than where about 20 rows would be left.
 */
function defaultFloor(rows: number): number {
  return Math.min(0.5, Math.max(0.05, Number((20 / rows).toFixed(2))));
}

/** How late the rows' bounds are overall: the mean share of all cases that have ended before each. It rises with τ. */
function lateness(
  outcomes: SurvivalData,
  { features }: SurvivalData,
  candidates: Candidates,
): (tau: number) => number {
  const marginal = productLimit(outcomes);
  return (tau) => {
    const before = predictBounds(candidates, tau, features).lowerBound.map((bound) =>
      bound > 0 ? justBefore(bound) : -1,
    );
    return 1 - dot(stepReader(marginal, 1, before), outcomes.weights) / sum(outcomes.weights);
  };
}
