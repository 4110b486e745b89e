import { TcsurvError, type Warning } from "@tcsurv/core";
import { type CaseData, quoted, withoutNoise } from "@tcsurv/core/support";
import {
  casesIn,
  constantColumn,
  type Dataset,
  datesIn,
  dateText,
  exactDateText,
  lastRowsOf,
  readStudy,
} from "@tcsurv/dataset/internal";
import type { Evaluation, Scores } from "@tcsurv/report";
import { runningIn } from "../forecast/running.ts";
import { seasonPeak } from "../judge/season-peak.ts";
import { judgedSince } from "../judge/since.ts";
import { verdictOf } from "../judge/verdict.ts";
import type { ModelState } from "../state/state.ts";
import { fitDateOf } from "./own-rows.ts";
import { type ScoringOptions, validationSince } from "./validation.ts";

const noScores: Scores = {
  harrell: null,
  uno: null,
  auc: null,
  brier: [],
  integratedBrier: null,
  calibration: [],
  dCalibration: { shares: [], pValue: 1 },
};

type Judged = Omit<Evaluation, "promise" | "outcome" | "doubts">;

/** Judges only what happened after a date: the `given` one, or else that of the fit's file. */
export async function evaluationSince(
  state: ModelState,
  dataset: Dataset,
  cases: CaseData,
  given: string | number | undefined,
  options: ScoringOptions,
): Promise<Judged> {
  const { at, by } = options;
  const { blueprint, origins, data, file, date: until } = dataset;
  const { unit, roles, dateOrder } = blueprint;
  if (!origins || until === undefined)
    throw new TcsurvError(
      "bad-option",
      "`since` needs a file with dates. Give `start` and `end` in place of `time`.",
    );
  if (!state.takesSurvived)
    throw new TcsurvError(
      "bad-model",
      "This model was saved by an earlier tcsurv, which cannot judge the cases that were at risk on the date of `since`. Fit it again.",
    );
  const fitDate = fitDateOf(state);
  const asOf = given ?? exactDateText(fitDate as number, unit);
  const asked = datesIn(constantColumn("since", asOf, 1), dateOrder);
  const [first] = blueprint.calendar as readonly number[];
  const refusal = new TcsurvError(
    "bad-option",
    `\`since\` must lie within the file, from ${dateText(first, unit)} to before ${dateText(until, unit)}, but is ${quoted(String(asOf))}.`,
  );
  if (asked.unit !== unit || !(asked.dates[0] >= Math.floor(first))) throw refusal;
  const running = runningIn(readStudy(file, { ...blueprint, roles: { ...roles, asOf } }));
  const date = running.date as number;
  if (date >= until) throw refusal;

  const outturn = judgedSince(state, dataset, running, {
    within: withoutNoise(until - date, until),
    until,
    by,
  });
  const since = { date: dateText(date, unit), until: dateText(until, unit), ...outturn };
  const coverage = since.newCases ?? since.running;
  if (!coverage)
    throw new TcsurvError(
      "too-few-rows",
      `No case was followed after ${since.date}. Give an earlier \`since\`, or a later export.`,
    );
  const { verdict, reasons } = verdictOf(
    [{ ...since, peak: seasonPeak(state, date, until) }],
    state.record().promise.alpha,
  );
  const followed = lastRowsOf(dataset).filter((row) => origins[row] + data.time[row] > date);
  const warnings: Warning[] = [...running.warnings];
  if (given === undefined) {
    const message = `This file holds the rows that the model was fitted on, so only what happened after ${since.date} was judged.`;
    warnings.push({ code: "judged-since", message });
  }
  // The fit saw what happened up to its own date.
  const isFlattered = fitDate !== undefined && date < Math.floor(fitDate);
  if (isFlattered) {
    const message = `The model was fitted on rows up to ${dateText(fitDate, unit)}, so if these are among them, the time before that flatters it. Give that date as \`since\`, or fit \`asOf\` ${since.date}.`;
    warnings.push({ code: "not-held-out", message });
  }
  if (verdict === "failed") {
    const message =
      "The cases no longer behave as those of the fit did. Update the model on this file, with tcsurv update, which learns from what has happened since. A fresh fit on this file says what has changed in the calendar.";
    warnings.push({ code: "low-coverage", message });
  }
  const { unverifiable: _, unbounded: __, ...overall } = coverage;
  return {
    verdict: verdict === "held" && isFlattered ? "undecided" : verdict,
    reasons,
    since,
    rows: casesIn(dataset, followed),
    events: casesIn(
      dataset,
      followed.filter((row) => data.event[row]),
    ),
    coverage: overall,
    subgroups: [],
    times: [],
    at: outturn.forecast.within,
    model: noScores,
    kaplanMeier: noScores,
    importance: [],
    ...(at !== undefined && {
      validation: await validationSince(state, dataset, cases, date, { ...options, at }),
    }),
    warnings,
  };
}
