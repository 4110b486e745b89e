import { sum } from "@tcsurv/core/numerics";
import { describe, expect, test } from "vitest";
import {
  horizon,
  nansIn,
  probes,
  talliesIn,
  talliesOf,
  throughEveryCommand,
  times,
} from "./support/commands.ts";
import { mean } from "./support/data.ts";
import { expectClose } from "./support/expect.ts";
import { cohort, competingSurvival, cut, layouts, today, trueSurvival } from "./support/layouts.ts";

const cases = cohort(700, 1);
const fresh = cohort(300, 2);
const casesFor = ({ isLarge }, all) => (isLarge ? all.filter(({ id }) => id % 3 === 0) : all);
const known = new Map();
const resultsOf = (layout) => {
  if (!known.has(layout))
    known.set(layout, throughEveryCommand(layout, casesFor(layout, cases), casesFor(layout, fresh)));
  return known.get(layout);
};

/** Of no event by `time`, for a case that has lasted until `from`. */
function truth({ facts }, features, time, from = 0) {
  if (facts === "times")
    return (
      mean(cases.map((one) => trueSurvival(one.features, time))) /
      mean(cases.map((one) => trueSurvival(one.features, from)))
    );
  let incidence = 0;
  for (let step = from + 1; step <= time; step++)
    incidence +=
      (trueSurvival(features, step - 1) - trueSurvival(features, step)) *
      (facts === "competing" ? competingSurvival ** (step - from - 1) : 1);
  return 1 - incidence / trueSurvival(features, from);
}

describe.each(layouts)("$name", (layout) => {
  // Three standard errors of a chance, on this many cases.
  const tolerance = layout.isLarge ? 0.13 : 0.08;

  test("works in every command, with no NaN, and a back-test without dates is refused by name", async () => {
    const results = await resultsOf(layout);
    expect(nansIn(results)).toEqual([]);
    const refused = Object.keys(results).filter((command) => results[command]?.refused);
    expect(refused).toEqual(layout.calendar ? [] : ["backtest"]);
    expect(results.summary.doubts).toEqual([]);
  });

  test("lies near the truth", async () => {
    const { description, predictions, later, explanations, evaluation } = await resultsOf(layout);
    expectClose(
      description.overall.survival.map(({ estimate }) => estimate),
      times.map((time) => mean(cases.map(({ features }) => truth(layout, features, time)))),
      tolerance,
    );
    for (const [k, probe] of probes.entries()) {
      expectClose(
        predictions[k].survival,
        times.map((time) => truth(layout, probe, time)),
        tolerance,
      );
      expectClose(later[k].survival[0], truth(layout, probe, 18, 12), tolerance);
      expectClose(truth(layout, probe, predictions[k].lowerBound - 1), 0.93, 0.07);
      expect(explanations[k].lowerBound).toBe(predictions[k].lowerBound);
    }
    expect(evaluation.verdict).not.toBe("failed");
    expectClose(evaluation.coverage.estimate, 0.93, 0.06);
  });

  test("validates a right risk as right, and explains the risk that it predicts", async () => {
    const { evaluation, predictions, risks } = await resultsOf(layout);
    const { observed, expected, brier, auc, slope, netBenefit } = evaluation.validation;
    expectClose(observed.estimate, expected, tolerance);
    expect(brier.lower).toBeLessThan(expected * (1 - expected));
    expect(netBenefit).toHaveLength(99);
    if (layout.facts !== "times") {
      // A log hazard with a spread of 0.42 has about this AUC.
      expectClose(auc.estimate, 0.63, auc.upper - auc.lower);
      expectClose(slope.estimate, 1, slope.upper - slope.lower);
    }
    for (const [k, { risk, baseline, contributions }] of risks.entries()) {
      expectClose(risk, 1 - predictions[k].survival[times.indexOf(horizon)]);
      expectClose(sum(Float64Array.of(baseline, ...Object.values(contributions))), risk);
    }
  });

  test("has the same cases running, ended and lost in every command", async () => {
    const { description, summary, forecast, past, backtest } = await resultsOf(layout);
    const tallies = talliesIn(description.reading);
    expect(tallies.running + tallies.ended + tallies.lost).toBe(description.overall.rows);
    expect(talliesIn(summary.reading)).toEqual(tallies);
    expect(talliesOf(forecast)).toEqual(tallies);
    if (!past) return;
    expect(talliesOf(past.forecast)).toEqual(talliesIn(past.description.reading));
    const [{ running, forecast: then }] = backtest.cuts;
    expect(running.rows).toBe(past.forecast.running);
    expect(then.running).toBe(past.forecast.running);
    expect(backtest.verdict).not.toBe("failed");
  });

  test("forecasts about as many events as are due", async () => {
    const { forecast } = await resultsOf(layout);
    const rows = layout.write(casesFor(layout, cases));
    const sizeOf = (row) => rows[row].n ?? rows[row].censored ?? 1;
    const due = forecast.cases.reduce(
      (total, { row, survived }) =>
        total + sizeOf(row) * (1 - truth(layout, rows[row], survived + 6, survived)),
      0,
    );
    expectClose(forecast.totals[0].expected, due, layout.isLarge ? 0.3 : 0.15);
  });

  const first = layouts.find(({ facts }) => facts === layout.facts);
  if (layout !== first)
    test(`gives the figures of ${first.name}`, async () => {
      const figuresOf = ({ description, summary, predictions, later, explanations, evaluation }) => [
        ...description.overall.survival.flatMap(({ estimate, lower, atRisk }) => [estimate, lower, atRisk]),
        ...description.hazardRatios.map(({ estimate }) => estimate),
        summary.events,
        summary.coverage.tau,
        ...[...predictions, ...later].flatMap(({ lowerBound, survival }) => [lowerBound, ...survival]),
        ...explanations.flatMap(({ contributions }) => Object.values(contributions)),
        evaluation.coverage.estimate,
        evaluation.model.integratedBrier,
        ...["observed", "harrell", "auc", "brier", "slope"].flatMap((figure) =>
          Object.values(evaluation.validation[figure]),
        ),
      ];
      expectClose(figuresOf(await resultsOf(layout)), figuresOf(await resultsOf(first)), 1e-6);
    });

  const twin = layouts.find(
    ({ facts, calendar }) => facts === layout.facts && !calendar === !layout.calendar,
  );
  if (layout !== twin)
    test(`forecasts and back-tests as ${twin.name} does`, async () => {
      const figuresOf = ({ forecast, backtest: { cuts = [] } }) => [
        ...Object.values(talliesOf(forecast)),
        forecast.totals[0].expected,
        ...cuts.flatMap((one) => [
          one.newCases.estimate,
          one.running.estimate,
          one.forecast.expected,
          one.forecast.seen,
        ]),
      ];
      expectClose(figuresOf(await resultsOf(layout)), figuresOf(await resultsOf(twin)), 1e-6);
    });
});

test("the cases that are running, ended and lost are the cohort's own, today and at the cut", async () => {
  const { forecast, past, backtest } = await resultsOf(
    layouts.find(({ name }) => name === "calendar months"),
  );
  const talliesOn = (date) => {
    const begun = cases.filter(({ joined }) => joined <= date);
    const ended = begun.filter(({ joined, time, gone }) => gone && joined + time <= date).length;
    const lost = begun.filter(({ joined, time, gone }) => !gone && joined + time < date).length;
    return { running: begun.length - ended - lost, ended, lost };
  };
  expect(talliesOf(forecast)).toEqual(talliesOn(today));
  expect(talliesOf(past.forecast)).toEqual(talliesOn(cut));
  expect(backtest.cuts[0].newCases.rows).toBe(cases.filter(({ joined }) => joined > cut).length);
});
