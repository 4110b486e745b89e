import { onGrid, type PromiseSettings } from "@tcsurv/calibration/internal";
import { type Executor, type SurvivalData, TcsurvError } from "@tcsurv/core";
import { rowOf } from "@tcsurv/core/data";
import { deriveSeed } from "@tcsurv/core/numerics";
import { justBefore, mean } from "@tcsurv/core/support";
import { type Library, superLearner } from "@tcsurv/stacking";
import { type MethodName, methods } from "./methods.ts";
import { type Cohort, drawParts, type Sample } from "./samples.ts";
import type { Setting } from "./settings.ts";
import { shareCurves } from "./shared-curves.ts";

/** How one method did on one data set. */
export interface MethodResult {
  readonly method: MethodName;
  /** The mean of the true P(T ≥ L | W) over the test rows; for a cohort, the share of its calibration part with T ≥ L. */
  readonly trueCoverage: number;
  /** The share of test rows with T ≥ L. */
  readonly testCoverage: number;
  readonly meanBound: number;
}

/** One data set of a study. */
export interface Trial {
  /** Stands for the learners, methods, promise and seed, so that different studies are never mixed. */
  readonly design: string;
  readonly setting: string;
  readonly n: number;
  readonly rep: number;
  /** The mean of the test rows' true α-quantiles. Null for a cohort. */
  readonly meanQuantile: number | null;
  readonly results: readonly MethodResult[];
}

export interface Design {
  readonly survival: Library;
  readonly censoring: Library;
  readonly knownCensoring: boolean;
  readonly methods: readonly MethodName[];
  readonly promise: PromiseSettings;
  readonly seed: number;
}

export async function runTrial(
  design: Design,
  { source, n, rep }: { source: Setting | Cohort; n: number; rep: number },
  run: { executor: Executor; signal?: AbortSignal },
): Promise<Pick<Trial, "meanQuantile" | "results">> {
  const { survival, censoring, promise } = design;
  const seed = deriveSeed(design.seed, source.name, n, rep);
  const samples = drawParts(source, n, seed);
  const [training, calibration, test, population] = samples.map(({ data, censoringTime }) => ({
    ...data,
    censoringTime,
  }));
  if (design.knownCensoring && !training.censoringTime) {
    throw new TcsurvError("bad-option", "`knownCensoring` needs the cohort's `censoringTime`. Give it.");
  }
  const stacks = await superLearner(design.knownCensoring ? training : samples[0].data, {
    survival,
    censoring,
    seed,
    ...run,
  });

  const tuning = design.methods.includes("dftFixed") ? training : undefined;
  const { curves, parts } = await shareCurves(
    onGrid({ ...stacks, times: training.time }),
    [calibration, test, population, tuning],
    run.executor,
    run.signal,
  );
  const truth = "data" in source ? undefined : source;
  const results: MethodResult[] = [];
  for (const method of design.methods) {
    const rule = await methods[method]({
      calibration: parts[0],
      training: parts[3],
      curves,
      promise,
      seed: deriveSeed(seed, method),
    });
    const bounds = rule.lowerBound(parts[1].features);
    results.push({
      method,
      trueCoverage: truth
        ? chanceCovered(bounds, test, truth)
        : shareCovered(rule.lowerBound(parts[2].features), samples[3]),
      testCoverage: shareCovered(bounds, samples[2]),
      meanBound: mean(bounds),
    });
  }
  const quantiles =
    truth && test.time.map((_, row) => truth.event(rowOf(test.features, row)).quantile(promise.alpha));
  return { meanQuantile: quantiles ? mean(quantiles) : null, results };
}

function chanceCovered(bounds: Float64Array, { features }: SurvivalData, { event }: Setting): number {
  return mean(
    bounds.map((bound, row) => (bound > 0 ? event(rowOf(features, row)).survival(justBefore(bound)) : 1)),
  );
}

function shareCovered(bounds: Float64Array, { eventTime }: Sample): number {
  return mean(bounds.map((bound, row) => Number(eventTime[row] >= bound)));
}
