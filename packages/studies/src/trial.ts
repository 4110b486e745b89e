import { onGrid, type PromiseSettings } from "@tcsurv/calibration/internal";
import { type Executor, TcsurvError } from "@tcsurv/core";
import { deriveSeed, justBefore, mean, rowOf } from "@tcsurv/core/internal";
import { type Library, superLearner } from "@tcsurv/stacking";
import { type MethodName, methods } from "./methods.ts";
import { type Cohort, drawParts, type Sample } from "./samples.ts";
import type { Setting } from "./settings.ts";
import { shareCurves } from "./shared-curves.ts";

/** How one method did on one data set. */
export interface MethodResult {
  readonly method: MethodName;
  /** The mean of the true P(T ≥ L | W) over the test rows. Null for a cohort. */
  readonly trueCoverage: number | null;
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
  const [training, calibration, test] = samples.map(({ data, censoringTime }) => ({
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

  const needed = design.methods.includes("dftFixed") ? [calibration, test, training] : [calibration, test];
  const { curves, parts } = await shareCurves(
    onGrid({ ...stacks, times: training.time }),
    needed,
    run.executor,
    run.signal,
  );
  const truth = "data" in source ? undefined : source;
  const results: MethodResult[] = [];
  for (const method of design.methods) {
    const rule = await methods[method]({
      calibration: parts[0],
      training: parts[2],
      curves,
      promise,
      seed: deriveSeed(seed, method),
    });
    results.push({ method, ...scoreBounds(rule.lowerBound(parts[1].features), samples[2], truth) });
  }
  const quantiles =
    truth && test.time.map((_, row) => truth.event(rowOf(test.features, row)).quantile(promise.alpha));
  return { meanQuantile: quantiles ? mean(quantiles) : null, results };
}

function scoreBounds(
  bounds: Float64Array,
  { data, eventTime }: Sample,
  truth: Setting | undefined,
): Omit<MethodResult, "method"> {
  const chances =
    truth &&
    bounds.map((bound, row) =>
      bound > 0 ? truth.event(rowOf(data.features, row)).survival(justBefore(bound)) : 1,
    );
  return {
    trueCoverage: chances ? mean(chances) : null,
    testCoverage: mean(bounds.map((bound, row) => Number(eventTime[row] >= bound))),
    meanBound: mean(bounds),
  };
}
