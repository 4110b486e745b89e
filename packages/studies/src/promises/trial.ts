import { endsOf, noEnd, readersOf, stepsLasted, thresholdFinder } from "@tcsurv/calibration/internal";
import { type RunOptions, TcsurvError } from "@tcsurv/core";
import { deriveSeed, sum } from "@tcsurv/core/numerics";
import { afterEntry, type CaseData, onEntryClock } from "@tcsurv/core/support";
import { type Calibrated, crossFitted, onSplit } from "../calibrated.ts";
import type { Design, MethodResult } from "../design.ts";
import type { Setting } from "../setting.ts";
import { drawCases, type TrueCase } from "./cases.ts";
import { prospectOf } from "./truth.ts";

/** One result for each method, each group and each time survived. */
export async function promiseResults(
  design: Design,
  setting: Setting,
  n: number,
  seed: number,
  run: RunOptions,
): Promise<MethodResult[]> {
  const { survival, censoring, promise, interval, survived = [0] } = design;
  // New cases come from the whole population, not from the survey.
  const test = drawCases(
    { ...setting, sampled: undefined, clusters: undefined },
    design.testRows ?? n,
    deriveSeed(seed, 2),
  );
  const levels = [...new Set(test.truth.map(({ group }) => group))].sort();
  const prepare = ({ data, truth }: typeof test): CaseData => {
    const groups = setting.group && Int32Array.from(truth, ({ group }) => levels.indexOf(group));
    return onEntryClock({ ...data, groups }, setting.history !== undefined);
  };
  const draw = (rows: number, part: number | string): CaseData =>
    prepare(drawCases(setting, rows, deriveSeed(seed, part)));
  const stacking = { survival, censoring, seed, ...run };
  const choosing = {
    ...promise,
    censoringFloor: design.givenFloor,
    interval,
    landmarks: survived.some((time) => time > 0),
  };

  const results: MethodResult[] = [];
  for (const method of design.methods) {
    const fitted = await (method === "crossFit"
      ? crossFitted(draw(2 * n, "whole"), stacking, choosing)
      : onSplit(draw(n, 0), draw(n, 1), stacking, choosing));
    const verdicts = judge(fitted, prepare(test), test.truth, setting, design);
    for (const group of levels) {
      survived.forEach((time, k) => {
        const cases = [group, design.survived && `lasted ${time}`].filter(Boolean).join(", ");
        const own = verdicts.filter((_, row) => test.truth[row].group === group).map((ofRow) => ofRow[k]);
        results.push({ method, ...(cases && { cases }), ...averaged(own, interval) });
      });
    }
  }
  return results;
}

export function checkPromiseStudy({ methods, knownCensoring, survived }: Design, setting: Setting): void {
  const refuse = (what: string): never => {
    throw new TcsurvError("bad-option", `This study of ${setting.name} cannot be run with ${what}.`);
  };
  if (methods.some((method) => method !== "crossFit" && method !== "tcsurv"))
    refuse("`methods` other than crossFit and tcsurv");
  if (knownCensoring) refuse("`knownCensoring`");
  if (survived && setting.history)
    refuse("`survived`, since every row of a history is already bounded from its own start");
}

/** How one test row's bounds did, at one time survived. */
interface Verdict {
  /** Its chance of getting there, once it has entered. */
  readonly weight: number;
  readonly chance: number;
  /** Undefined if it did not get there. */
  readonly isCovered?: boolean;
  /** The remaining time or the interval's width, and what the true quantiles give. */
  readonly size: number;
  readonly bestSize: number;
}

function judge(
  { curves, choices }: Calibrated,
  data: CaseData,
  truth: readonly TrueCase[],
  setting: Setting,
  design: Design,
): Verdict[][] {
  const {
    interval,
    survived = [0],
    promise: { alpha },
  } = design;
  const { times } = curves;
  const [find, readers] = [thresholdFinder(choices), readersOf(curves, data.features, times)];
  return truth.map(({ features, entry, end, competes }, row) => {
    const reader = readers(row);
    return survived.map((elapsed) => {
      const [reached, lasted] = [entry + elapsed, stepsLasted(times, elapsed)];
      const threshold = find(data.groups?.[row] ?? null, lasted);
      const ends = threshold
        ? endsOf({ times, interval }, threshold, reader, lasted)
        : { lower: noEnd, upper: noEnd };
      const lower = ends.lower === noEnd ? reached : afterEntry(entry, times[ends.lower]);
      const upper = ends.upper === noEnd ? Infinity : afterEntry(entry, times[ends.upper]);
      const { reaching, chanceCovered, quantile } = prospectOf(setting, features, reached);
      const eventTime = competes ? Infinity : end;
      return {
        weight: reaching / prospectOf(setting, features, entry).reaching,
        chance: chanceCovered(lower, upper),
        isCovered: end > reached ? eventTime >= lower && eventTime <= upper : undefined,
        size: interval ? upper - lower : lower - reached,
        bestSize: interval ? quantile(1 - alpha / 2) - quantile(alpha / 2) : quantile(alpha) - reached,
      };
    });
  });
}

/** Sizes are compared where both are finite. */
function averaged(all: readonly Verdict[], interval?: boolean): Omit<MethodResult, "method"> {
  const verdicts = all.filter(({ weight }) => weight > 0);
  const meanOf = (some: readonly Verdict[], value: (verdict: Verdict) => number): number =>
    sum(some.map((verdict) => verdict.weight * value(verdict))) / sum(some.map(({ weight }) => weight)) || 0;
  const finite = verdicts.filter(({ size, bestSize }) => Number.isFinite(size + bestSize));
  const reached = verdicts.filter(({ isCovered }) => isCovered !== undefined);
  return {
    trueCoverage: 1 - meanOf(verdicts, ({ chance }) => 1 - chance),
    testCoverage: 1 - (reached.filter(({ isCovered }) => !isCovered).length / reached.length || 0),
    meanBound: meanOf(finite, ({ size }) => size),
    meanQuantile: meanOf(finite, ({ bestSize }) => bestSize),
    ...(interval && { withoutUpper: meanOf(verdicts, ({ size }) => Number(size === Infinity)) }),
  };
}
