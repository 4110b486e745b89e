import { CaseCurves, Influence, outcomeOf, Predictor } from "@tcsurv/calibration/internal";
import { forCensoring } from "@tcsurv/core";
import { stepReader } from "@tcsurv/core/contracts";
import { countAtMost, gather, range, sum } from "@tcsurv/core/numerics";
import { justBefore, productLimit, selectCases, withoutNoise } from "@tcsurv/core/support";
import { type Dataset, entryDatesOf } from "@tcsurv/dataset/internal";
import { CoverageEvidence, weightFloor } from "@tcsurv/metrics/internal";
import type { BacktestCoverage } from "@tcsurv/report";
import { readCases } from "../state/cases.ts";
import type { ModelState } from "../state/state.ts";

/** Some cases of the whole file, and how long each had lasted on the day, if it had begun. */
export interface Followed {
  readonly cases: Int32Array;
  readonly survived?: Float64Array;
}

/** The cases that were first watched from `date` until `next`. */
export function begunBetween(dataset: Dataset, date: number, next: number): Followed {
  const entered = entryDatesOf(dataset) as Float64Array;
  return { cases: range(entered.length).filter((i) => entered[i] >= date && entered[i] < next) };
}

/** In a history, the row that was then the latest stands for its subject. */
export function runningOn(dataset: Dataset, date: number): Required<Followed> {
  const {
    cases: { rows, data },
    starts = data.time,
    ends,
    checks,
  } = dataset;
  const entered = entryDatesOf(dataset) as Float64Array;
  const ageOf = (i: number): number => date - starts[rows[i]];
  const cases = range(rows.length).filter(
    (i) => entered[i] < date && (ends ?? checks?.recorded ?? dataset.data.time)[rows[i]] > ageOf(i),
  );
  return { cases, survived: Float64Array.from(cases, ageOf) };
}

/** The one-step estimate of how the model's bounds did, with a G of these cases' own, which counts from the day. */
export function coverageAfter(
  state: ModelState,
  dataset: Dataset,
  { cases: chosen, survived }: Followed,
): BacktestCoverage | null {
  if (chosen.length === 0) return null;
  const outcomes = selectCases({ ...dataset.cases.data, counts: dataset.cases.counts }, chosen);
  const read = readCases(state, dataset.table.select(gather(dataset.cases.rows, chosen)), {
    survived: survived ?? outcomes.entry,
    dateOrder: dataset.options.dateOrder ?? dataset.dateOrder,
  });
  const cases = survived ? read : { ...read, entry: outcomes.entry, survived: undefined };
  const elapsed = (times: Float64Array): Float64Array =>
    times.map((time, i) => Math.max(0, withoutNoise(time - (cases.entry?.[i] ?? 0), time)));
  const data = { ...outcomes, time: elapsed(outcomes.time), entry: undefined };
  const from = survived
    ? elapsed(survived.map((age) => age - (state.checkGap ?? 0)))
    : data.time.map(() => 0);
  const observed = productLimit(
    forCensoring({
      ...data,
      time: data.time.map((time, i) => Math.max(0, time - from[i])),
      censoringTime: undefined,
    }),
  );
  const { times } = state.curves;
  const [predictor, influence, evidence, floor] = [
    new Predictor(state),
    new Influence(times, 1),
    new CoverageEvidence(data),
    weightFloor(chosen.length),
  ];
  let unverifiable = 0;
  predictor.visit(cases, new Float64Array(0), (i, { curves, lasted, standing }) => {
    const censoring = (step: number): number =>
      Math.max(floor, observed.values[countAtMost(observed.times, times[step] - from[i]) - 1] ?? 1);
    const { lower, upper } = predictor.rule(curves.given(lasted - 1), standing);
    [influence.ends.lower[0], influence.ends.upper[0]] = [lower, upper];
    influence.compute(
      new CaseCurves({ ...curves.chances, censoring }).given(lasted - 1),
      data.time[i],
      outcomeOf(data, i),
    );
    evidence.set(i, times, influence);
    if (lower > 0 && censoring(lower - 1) <= floor) unverifiable += data.weights[i];
  });
  const { subgroups, ...coverage } = evidence.coverage([]);
  return { ...coverage, unverifiable: unverifiable / sum(data.weights) };
}

/** The events among the running cases in the time ahead. Each also stands for any that were lost before it. */
export function eventsAfter(
  { cases: { data: all, rows }, checks }: Dataset,
  { cases, survived }: Required<Followed>,
  within: number,
): number {
  const time = survived.map((age, i) =>
    withoutNoise((checks?.recorded[rows[cases[i]]] ?? all.time[cases[i]]) - age, age),
  );
  const data = { ...selectCases(all, cases), time, entry: undefined, censoringTime: undefined };
  const observed = stepReader(productLimit(forCensoring(data)), 1, time.map(justBefore));
  return sum(time.map((ahead, i) => (data.event[i] && ahead <= within ? data.weights[i] / observed[i] : 0)));
}
