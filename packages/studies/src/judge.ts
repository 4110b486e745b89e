import type { Bounds } from "@tcsurv/calibration";
import type { NewCases } from "@tcsurv/calibration/internal";
import { rowOf } from "@tcsurv/core/data";
import { sum } from "@tcsurv/core/numerics";
import type { Draw } from "./draws.ts";
import type { MethodResult, Protocol } from "./protocol.ts";
import type { Setting } from "./setting.ts";
import { conditionalLawOf } from "./truth.ts";

/** What a method comes to. */
export type Bounder = (cases: NewCases) => Pick<Bounds, "lowerBound" | "upperBound">;

/** How one row's bounds did. */
interface Verdict {
  /** Its chance of lasting the time survived, once it has entered. */
  readonly weight: number;
  readonly chance: number;
  /** Undefined if it did not last so long. */
  readonly isCovered?: boolean;
  /** The remaining time or the interval's width, and what the true quantiles give. */
  readonly size: number;
  readonly bestSize: number;
}

/** One result for each group and each time survived. The `truth` is a setting's laws, or else a cohort's population. */
export function judge(
  bounder: Bounder,
  test: Draw,
  protocol: Protocol,
  truth: Setting | Draw,
): Omit<MethodResult, "method">[] {
  const { survived = [0], interval } = protocol;
  if ("data" in truth) {
    const [{ meanQuantile, ...onTest }, { testCoverage }] = [test, truth].map((rows) =>
      averaged(verdictsOf(bounder, rows, 0, protocol)),
    );
    return [{ ...onTest, trueCoverage: testCoverage }];
  }
  const verdicts = survived.map((elapsed) => verdictsOf(bounder, test, elapsed, protocol, truth));
  return [...new Set(test.groups ?? [undefined])].sort().flatMap((group) =>
    survived.map((elapsed, k) => {
      const cases = [group, protocol.survived && `lasted ${elapsed}`].filter(Boolean).join(", ");
      return {
        ...(cases && { cases }),
        ...averaged(
          verdicts[k].filter((_, row) => test.groups?.[row] === group),
          interval,
        ),
      };
    }),
  );
}

function verdictsOf(
  bounder: Bounder,
  { data: { features, entry }, groups, end, eventTime, trueFeatures }: Draw,
  elapsed: number,
  { interval, promise: { alpha } }: Protocol,
  setting?: Setting,
): Verdict[] {
  const survived = end.map((_, row) => (entry?.[row] ?? 0) + elapsed);
  const { lowerBound, upperBound } = bounder({
    features,
    entry,
    groups,
    survived: elapsed > 0 ? survived : undefined,
  });
  return Array.from(survived, (reached, row) => {
    const lower = lowerBound[row];
    const upper = upperBound?.[row] ?? Infinity;
    const seen = {
      isCovered:
        end[row] > reached || reached === 0 ? eventTime[row] >= lower && eventTime[row] <= upper : undefined,
      size: interval ? upper - lower : lower - reached,
    };
    if (!setting) return { ...seen, weight: 1, chance: 1, bestSize: 0 };
    const w = rowOf(trueFeatures, row);
    const { reaching, chanceCovered, quantile } = conditionalLawOf(setting, w, reached);
    return {
      ...seen,
      weight: reaching / conditionalLawOf(setting, w, entry?.[row] ?? 0).reaching,
      chance: chanceCovered(lower, upper),
      bestSize: interval ? quantile(1 - alpha / 2) - quantile(alpha / 2) : quantile(alpha) - reached,
    };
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
