import { caseCurvesOf, type NewCases, Predictor } from "@tcsurv/calibration/internal";
import { forCensoring } from "@tcsurv/core";
import { quantileGrid } from "@tcsurv/core/data";
import { countAtMost, gather, range, sum } from "@tcsurv/core/numerics";
import { type CaseData, productLimit, selectCases, withAnyEvent, withoutNoise } from "@tcsurv/core/support";
import {
  type Cases,
  casesOf,
  type Dataset,
  datedAtChecks,
  entryDatesOf,
  landmarksOf,
} from "@tcsurv/dataset/internal";
import type { BacktestCoverage, BacktestCut } from "@tcsurv/report";
import { forecastFor } from "../forecast/forecast.ts";
import type { RunningCases } from "../forecast/running.ts";
import { readCases } from "../state/cases.ts";
import type { ModelState } from "../state/state.ts";
import { checkerOf } from "./checker.ts";
import { eventsSeen } from "./events-seen.ts";

/**
 * Judges what a model said on a date by what happened after it: the bounds of the cases that began by `until`, those of
 * the cases that were `running`, and the forecast. `running` comes from the same file as it stood on that date.
 */
export function judgedSince(
  state: ModelState,
  dataset: Dataset,
  running: RunningCases,
  { within, until }: { readonly within: number; readonly until: number },
): Pick<BacktestCut, "newCases" | "running" | "forecast" | "followed"> {
  const { found, dated } = outcomesOf(running, dataset);
  const [total] = forecastFor(state, running, [within]).forecast.totals;
  const { seen, followed } = eventsSeen(state, running, found, within);
  return {
    newCases: coverageOfNew(state, dataset, running.date as number, until),
    running: coverageOfRunning(state, running, dated),
    forecast: { ...total, seen },
    followed,
  };
}

/** How each running case went on: as it was recorded, and with any event dated at a check. */
function outcomesOf(
  { study: then, rows, ages }: RunningCases,
  { study }: Dataset,
): Record<"found" | "dated", CaseData> {
  const places = new Map(Array.from(study.ids, (id, row) => [id, row]));
  const later = Array.from(rows, (row) => places.get(then.ids[row]));
  const of = (data: CaseData): CaseData => {
    const own = selectCases(
      data,
      later.map((row) => row ?? 0),
    );
    // A case whose row has no outcome was seen no further.
    const ifKnown = (marks: Uint8Array): Uint8Array =>
      marks.map((mark, i) => (later[i] === undefined ? 0 : mark));
    return {
      ...own,
      time: own.time.map((time, i) => (later[i] === undefined ? ages[i] : time)),
      event: ifKnown(own.event),
      competed: own.competed && ifKnown(own.competed),
      weights: gather(then.data.weights, rows),
    };
  };
  const landmarks = landmarksOf(study);
  return { found: of(landmarks), dated: of(datedAtChecks(study, landmarks).data) };
}

function coverageOfNew(
  state: ModelState,
  dataset: Dataset,
  date: number,
  until: number,
): BacktestCoverage | null {
  const { cases, table, blueprint } = dataset;
  const entered = entryDatesOf(dataset) as Float64Array;
  const chosen = range(entered.length).filter((i) => entered[i] > date && entered[i] <= until);
  if (chosen.length === 0) return null;
  const data = selectCases({ ...cases.data, counts: cases.counts }, chosen);
  const { features, groups } = readCases(state, table.select(gather(cases.rows, chosen)), {
    survived: data.entry,
    dateOrder: blueprint.dateOrder,
  });
  return coverageOf(state, data, { features, groups, entry: data.entry });
}

function coverageOfRunning(
  state: ModelState,
  { study, rows, ages }: RunningCases,
  outcomes: CaseData,
): BacktestCoverage | null {
  if (rows.length === 0) return null;
  const cases: Cases = casesOf(outcomes, study.counts && gather(study.counts, rows));
  const read = readCases(state, study.table.select(gather(rows, cases.rows)), {
    survived: gather(ages, cases.rows),
    dateOrder: study.blueprint.dateOrder,
  });
  return coverageOf(state, { ...cases.data, counts: cases.counts }, read);
}

/** With a G of these cases' own, which counts from the day on which each was bounded. */
function coverageOf(state: ModelState, outcomes: CaseData, cases: NewCases): BacktestCoverage {
  const { entry, survived } = cases;
  const predictor = new Predictor(state);
  const lasted = outcomes.time.map((_, i) =>
    survived ? Math.max(0, predictor.onCurves(survived[i], entry?.[i])) : 0,
  );
  // A case that was running had lasted beyond that, whatever check its event is dated at.
  const time = outcomes.time.map((end, i) =>
    Math.max(lasted[i] * (1 + 1e-9), withoutNoise(end - (entry?.[i] ?? 0), end)),
  );
  const data = { ...outcomes, time, entry: undefined, censoringTime: undefined };
  const ahead = time.map((end, i) => withoutNoise(end - lasted[i], 1e3 * end));
  const observed = productLimit(forCensoring(withAnyEvent({ ...data, time: ahead })));
  const grid = quantileGrid(Float64Array.of(...state.curves.times, ...quantileGrid(time, 400)), Infinity);
  const censoringOf =
    (i: number) =>
    (step: number): number =>
      observed.values[countAtMost(observed.times, (grid[step] - lasted[i]) * (1 + 1e-9)) - 1] ?? 1;
  const checker = checkerOf(state, data, { ...cases, lasted }, grid, censoringOf);
  const curvesOf = caseCurvesOf(state.curves, predictor.inputsOf(cases), grid);
  const unverifiable = data.weights.filter((_, i) => !checker.check(i, curvesOf(i), censoringOf(i)));
  const { subgroups, ...coverage } = checker.evidence.coverage([]);
  return { ...coverage, unverifiable: sum(unverifiable) / sum(data.weights) };
}
