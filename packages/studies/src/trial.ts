import { onGrid, predictBounds } from "@tcsurv/calibration/internal";
import { type Executor, type SurvivalData, TcsurvError } from "@tcsurv/core";
import { rowOf } from "@tcsurv/core/data";
import { deriveSeed } from "@tcsurv/core/numerics";
import { justBefore, mean } from "@tcsurv/core/support";
import { superLearner } from "@tcsurv/stacking";
import { crossFitted } from "./calibrated.ts";
import type { Design, MethodResult, Trial } from "./design.ts";
import { type MethodName, splitMethods } from "./methods.ts";
import { checkPromiseStudy, promiseResults } from "./promises/trial.ts";
import type { BoundRule } from "./rivals/rival.ts";
import { type Cohort, drawParts, drawWhole, type Sample } from "./samples.ts";
import { isElaborate, type Setting } from "./setting.ts";
import { shareCurves } from "./shared-curves.ts";

interface Job {
  readonly design: Design;
  readonly source: Setting | Cohort;
  readonly n: number;
  readonly seed: number;
  /** Those of `drawParts`. */
  readonly samples: readonly Sample[];
  readonly run: { executor: Executor; signal?: AbortSignal };
}

export async function runTrial(
  design: Design,
  { source, n, rep }: { source: Setting | Cohort; n: number; rep: number },
  run: Job["run"],
): Promise<Pick<Trial, "meanQuantile" | "results">> {
  const seed = deriveSeed(design.seed, source.name, n, rep);
  if (design.interval || design.survived || (!("data" in source) && isElaborate(source))) {
    if ("data" in source)
      throw new TcsurvError("bad-option", "`interval` and `survived` need a `setting`, not a cohort.");
    checkPromiseStudy(design, source);
    return { meanQuantile: null, results: await promiseResults(design, source, n, seed, run) };
  }
  const samples = drawParts(source, n, design.testRows ?? n, seed);
  if (design.knownCensoring && !samples[0].censoringTime) {
    throw new TcsurvError("bad-option", "`knownCensoring` needs the cohort's `censoringTime`. Give it.");
  }
  const job = { design, source, n, seed, samples, run };
  const results = [...(await crossFitResults(job)), ...(await splitResults(job))];
  results.sort((a, b) => design.methods.indexOf(a.method) - design.methods.indexOf(b.method));
  if ("data" in source) return { meanQuantile: null, results };
  const { time, features } = samples[2].data;
  const quantiles = time.map((_, row) => source.event(rowOf(features, row)).quantile(design.promise.alpha));
  return { meanQuantile: mean(quantiles), results };
}

const withCensoringTimes = ({ data, censoringTime }: Sample): SurvivalData => ({ ...data, censoringTime });

async function crossFitResults(job: Job): Promise<MethodResult[]> {
  const { design, source, n, seed, samples, run } = job;
  if (!design.methods.includes("crossFit")) return [];
  const sample = drawWhole(source, 2 * n, seed);
  const data = design.knownCensoring ? withCensoringTimes(sample) : sample.data;
  const { survival, censoring, promise } = design;
  const { curves, choices } = await crossFitted(
    data,
    { survival, censoring, seed, ...run },
    { ...promise, censoringFloor: design.givenFloor },
  );
  const [{ tau, censoringFloor }] = choices;
  const rule: BoundRule = {
    lowerBound: (features) => predictBounds({ ...curves, censoringFloor }, tau, features).lowerBound,
  };
  return [resultOf(job, "crossFit", rule, samples[2].data, "data" in source ? source : undefined)];
}

async function splitResults(job: Job): Promise<MethodResult[]> {
  const { design, seed, samples, run } = job;
  const { survival, censoring, promise } = design;
  const methods = design.methods.filter((method) => method !== "crossFit");
  if (methods.length === 0) return [];
  const [training, calibration, test, population] = samples.map(withCensoringTimes);
  const stacks = await superLearner(design.knownCensoring ? training : samples[0].data, {
    survival,
    censoring,
    // The methods on a split are compared on curves that are stacked as in the paper.
    loss: "westling",
    seed,
    ...run,
  });
  const { curves, parts } = await shareCurves(
    onGrid({ ...stacks, times: training.time }),
    [calibration, test, population, methods.includes("dftFixed") ? training : undefined],
    run.executor,
    run.signal,
  );
  const results: MethodResult[] = [];
  for (const method of methods) {
    const inputs = {
      calibration: parts[0],
      training: parts[3],
      curves,
      promise,
      seed: deriveSeed(seed, method),
    };
    results.push(
      resultOf(job, method, await splitMethods[method](inputs), parts[1], { ...samples[3], data: parts[2] }),
    );
  }
  return results;
}

/** `test` and a cohort's `population` have their features as the rule takes them. */
function resultOf(
  { source, samples }: Job,
  method: MethodName,
  rule: BoundRule,
  test: SurvivalData,
  population: Sample | undefined,
): MethodResult {
  const bounds = rule.lowerBound(test.features);
  const { data, eventTime } = population ?? samples[2];
  return {
    method,
    trueCoverage:
      "data" in source
        ? shareCovered(rule.lowerBound(data.features), eventTime)
        : chanceCovered(bounds, samples[2].data, source),
    testCoverage: shareCovered(bounds, samples[2].eventTime),
    meanBound: mean(bounds),
  };
}

function chanceCovered(bounds: Float64Array, { features }: SurvivalData, { event }: Setting): number {
  return mean(
    bounds.map((bound, row) => (bound > 0 ? event(rowOf(features, row)).survival(justBefore(bound)) : 1)),
  );
}

function shareCovered(bounds: Float64Array, eventTime: Float64Array): number {
  return mean(bounds.map((bound, row) => Number(eventTime[row] >= bound)));
}
