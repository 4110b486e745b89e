// Takes one layout of the cohort through every command.
import { backtest, cox, describeData, evaluate, fit, kaplanMeier, loadModel, TcsurvError } from "tcsurv";
import { expect } from "vitest";
import { cut } from "./layouts.ts";

export const probes = [
  { plan: "trial", size: 3, region: "east" },
  { plan: "paid", size: 2, region: "east" },
];
export const times = [6, 12, 24];
export const horizon = times[1];
const quick = { survival: cox(), censoring: kaplanMeier(), folds: 3, threads: 1 };
const onlyForFits = ["interval", "trend", "calibrationShare", "alpha", "dropoutHazard"];

/** How many cases a read-back says are in each state. */
export function talliesIn([sentence]) {
  const countOf = (words) =>
    Number(new RegExp(`([\\d,]+) ${words}`).exec(sentence)?.[1].replaceAll(",", "") ?? 0);
  const running = countOf("(?:was|were) censored(?! and no longer)");
  const lost = countOf("(?:was|were) censored and no longer followed");
  return { running, lost, ended: countOf("(?:case|subject)") - running - lost };
}

export const talliesOf = ({ running, lost, ended }) => ({ running, lost, ended });

/** The paths to any NaN in a result. */
export function nansIn(value, path = "") {
  if (typeof value === "number") return Number.isNaN(value) ? [path] : [];
  if (typeof value === "string") return /\bNaN\b|undefined/.test(value) ? [path] : [];
  return Object.entries(value ?? {}).flatMap(([key, part]) => nansIn(part, `${path}.${key}`));
}

/** A command's result, or its refusal, which must name an option or a column. */
async function orRefusal(work) {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof TcsurvError)) throw error;
    expect(error.message).toMatch(/`\w+`|column "/i);
    return { refused: error.message };
  }
}

export async function throughEveryCommand(layout, cases, fresh, more = {}) {
  const options = { ...layout.options, ...more };
  const rows = layout.write(cases);
  const reading = Object.fromEntries(Object.entries(options).filter(([name]) => !onlyForFits.includes(name)));
  const description = await orRefusal(() => describeData(rows, { ...reading, times }));
  const model = await orRefusal(() => fit(rows, { ...options, ...quick }));
  if (model.refused) return { description, summary: model };

  // With a trend, a new case needs its date.
  const given = probes.map((probe) => (more.trend ? { ...rows[0], ...probe, to: "", gone: 0 } : probe));
  const using = async (one) => ({
    predictions: await orRefusal(() => one.predict(given, { times, survived: 0 })),
    later: await orRefusal(() => one.predict(given, { times: [18], survived: 12 })),
    explanations: await orRefusal(() => one.explain(given, { survived: 0 })),
    risks: await orRefusal(() => one.explain(given, { survived: 0, at: horizon })),
    evaluation: await orRefusal(() =>
      evaluate(one, layout.write(fresh), { censoring: kaplanMeier(), by: [], at: horizon }),
    ),
    forecast: await orRefusal(() => ({ ...one.forecast(rows, { within: [6], asOf: more.asOf }) })),
  });
  const results = await using(model);
  expect(await using(loadModel(JSON.stringify(model)))).toEqual(results);

  const date = layout.calendar?.(cut);
  const past = date && {
    description: await orRefusal(() => describeData(rows, { ...reading, asOf: date })),
    forecast: await orRefusal(() => ({ ...model.forecast(rows, { within: [6], asOf: date }) })),
  };
  const backtested = await orRefusal(() =>
    backtest(rows, { ...options, ...quick, cuts: [date ?? cut], within: 6 }),
  );
  return { description, summary: model.summary, ...results, past, backtest: backtested };
}
