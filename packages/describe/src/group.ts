import { quantileGrid } from "@tcsurv/core/data";
import { countAtMost, gather, groupRows, range, sum } from "@tcsurv/core/numerics";
import {
  distributionOf,
  greatest,
  least,
  medianOf,
  productLimit,
  withAnyEvent,
  withoutNoise,
} from "@tcsurv/core/support";
import { atRiskRows, type StudyRows, selectCohort } from "./cohort.ts";
import { knownUntil } from "./common-end.ts";
import { logLogLimits, restrictedMeanOf, type Step, stepsOf, variancesOf } from "./curve.ts";
import type { CurvePoint, Estimate, GroupDescription } from "./results.ts";

export function describeGroup(
  name: string,
  all: StudyRows,
  times: readonly number[],
  until: number,
): Omit<GroupDescription, "weibull"> {
  const cohort = atRiskRows(all);
  const steps = stepsOf(cohort);
  const cases = casesIn(all);
  const sizeOf = (row: number): number => cases.counts?.[row] ?? 1;
  return {
    name,
    rows: sum(cases.time.map((_, row) => sizeOf(row))),
    events: sum(cases.time.map((_, row) => cases.event[row] * sizeOf(row))),
    restrictedMean:
      cohort.competed || knownUntil(all) < until ? null : restrictedMeanOf(cohort, steps, until),
    followUp: followUpOf(cases),
    ...curveOf(all, times, 300, steps),
  };
}

/** The curve at some `times`, and at a few of its own steps for drawing. */
export function curveOf(
  all: StudyRows,
  times: readonly number[],
  mostDrawnSteps: number,
  steps: readonly Step[] = stepsOf(atRiskRows(all)),
): Pick<GroupDescription, "median" | "survival" | "incidence" | "curve"> {
  const cohort = atRiskRows(all);
  const variances = variancesOf(cohort, steps);
  const stepTimes = steps.map(({ time }) => time);
  const last = greatest(all.time);
  const incidenceAfter = (s: number): Estimate<number | null> =>
    steps[s]?.incidence
      ? logLogLimits(Math.min(1, steps[s].incidence), variances[s])
      : { estimate: 0, lower: 0, upper: 0 };
  const survivalAfter = (s: number): Estimate<number | null> =>
    cohort.competed
      ? complementOf(incidenceAfter(s))
      : logLogLimits(steps[s]?.eventFree ?? 1, variances[s] ?? 0);
  const atRisk = atRiskCounter(cohort);
  const pointsAt = (at: Iterable<number>, valueAfter: typeof survivalAfter): CurvePoint[] =>
    Array.from(at, (time) => {
      const isKnown = time <= last || steps.at(-1)?.eventFree === 0;
      return {
        time,
        atRisk: atRisk(time),
        ...(isKnown
          ? valueAfter(countAtMost(stepTimes, time) - 1)
          : { estimate: null, lower: null, upper: null }),
      };
    });
  const survival = steps.map((_, s) => survivalAfter(s));
  const [estimate, lower, upper] = (["estimate", "lower", "upper"] as const).map((key) =>
    medianOf(
      stepTimes,
      survival.map((chance) => chance[key]),
      last,
    ),
  );
  const first = cohort.entry ? least(cohort.entry) : 0;
  return {
    median: { estimate, lower, upper },
    survival: pointsAt(times, survivalAfter),
    ...(cohort.competed && { incidence: pointsAt(times, incidenceAfter) }),
    curve: pointsAt(
      quantileGrid(Float64Array.from([first, ...stepTimes, last]), mostDrawnSteps),
      survivalAfter,
    ),
  };
}

function complementOf({ estimate, lower, upper }: Estimate<number | null>): Estimate<number | null> {
  const rest = (chance: number | null): number | null => (chance === null ? null : 1 - chance);
  return { estimate: rest(estimate), lower: rest(upper), upper: rest(lower) };
}

export function atRiskCounter({ time, entry, counts }: StudyRows): (at: number) => number {
  const sizes = counts ?? time.map(() => 1);
  const exits = distributionOf(time, sizes);
  const entries = entry && distributionOf(entry, sizes);
  const total = sum(sizes);
  // An entry of 0 is the very start.
  return (at) =>
    Math.round(total * ((entries?.shareBelow(Math.max(at, Number.MIN_VALUE)) ?? 1) - exits.shareBelow(at))) ||
    0;
}

/** One row for each case, whose time is how long it was watched. */
function casesIn(cohort: StudyRows): StudyRows {
  const { time, entry, subjects } = cohort;
  const watched = time.map((exit, row) => withoutNoise(exit - (entry?.[row] ?? 0), exit));
  if (!subjects) return { ...cohort, time: watched, entry: undefined };
  const histories = [...groupRows(subjects).values()];
  const lastRows = histories.map((rows) => rows.reduce((last, row) => (time[row] > time[last] ? row : last)));
  return {
    ...selectCohort(cohort, lastRows),
    time: Float64Array.from(histories, (rows) => withoutNoise(sum(gather(watched, rows)))),
    entry: undefined,
  };
}

function followUpOf(cases: StudyRows): GroupDescription["followUp"] {
  const longest = greatest(cases.time);
  const { times, values } = productLimit({
    ...cases,
    event: withAnyEvent(cases).event.map((ended) => 1 - ended),
  });
  return { median: medianOf(times, values, longest), longest };
}

/** From about three to six, a step of 1, 2 or 5 times a power of ten apart. */
export function roundTimes({ entry, time }: Pick<StudyRows, "entry" | "time">): number[] {
  const from = entry ? least(entry) : 0;
  const to = greatest(time);
  if (!(to > from)) return [to];
  const power = 10 ** Math.floor(Math.log10((to - from) / 7));
  const step = power * ([1, 2, 5].find((factor) => 7 * factor * power > to - from) ?? 10);
  const first = Math.floor(from / step) + 1;
  const last = Math.floor(to / step);
  return Array.from(range(last - first + 1), (k) => Number(((first + k) * step).toPrecision(12)));
}
