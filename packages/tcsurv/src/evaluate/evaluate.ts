import { survivalModelOf } from "@tcsurv/calibration/internal";
import { kaplanMeier, type RunOptions, type SurvivalData, type Warning } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { quantileGrid } from "@tcsurv/core/data";
import { range } from "@tcsurv/core/numerics";
import {
  isDoubt,
  onEntryClock,
  refuseDoubts,
  runEntries,
  selectSubsample,
  subsample,
  withAnyEvent,
  withPlaces,
} from "@tcsurv/core/support";
import type { ForRows, Table } from "@tcsurv/dataset";
import {
  caseCount,
  checkUnit,
  encodeAndWarn,
  eventsIn,
  featureNames,
  outcomeEntries,
  ownWordsOf,
  readDataset,
  tableOf,
  withFeatures,
} from "@tcsurv/dataset/internal";
import { censoringWeights, fittedWeights, importanceWith, withoutCompeting } from "@tcsurv/metrics/internal";
import type { Evaluation } from "@tcsurv/report";
import type { Library } from "@tcsurv/stacking";
import type { OutcomeOptions } from "@tcsurv/table";
import * as v from "valibot";
import { checkerOf } from "../judge/checker.ts";
import { stateOf, type TcsurvModel } from "../model/model.ts";
import { medianTime, type Scoring, scoresOf, scoringTimes } from "../scores.ts";
import { groupsIn } from "../state/grouping.ts";
import { laterStudy, withDateOrder } from "../state/later-file.ts";
import { Mismatch } from "../state/mismatch.ts";
import { ownCensoring } from "./censoring.ts";
import { featureDrift, followUpDrift } from "./drift.ts";
import { readCurves, readingGrid } from "./reading.ts";
import { coverageBy } from "./subgroups.ts";
import { judged } from "./verdicts.ts";

/** The outcome's columns are those of the fit, unless they are named again here. */
export interface EvaluateOptions extends Partial<Omit<OutcomeOptions, "censoringTime">>, RunOptions {
  /** The time for the AUC and for calibration. By default the median observed time. */
  readonly at?: number;
  /** Columns to give coverage by; they need not be features. By default the bound itself and the ten most important features. */
  readonly by?: readonly string[];
  /** The learners for these rows' own censoring curve. By default Kaplan–Meier, Cox, a log-normal and a forest. */
  readonly censoring?: Library;
  /** What the Brier scores and the AUC are weighted by. "kaplanMeier" ignores the features, as most other tools do. @default "fitted" */
  readonly censoringWeights?: "fitted" | "kaplanMeier";
  /** Make any doubt an error, the fit's included. @default false */
  readonly strict?: boolean;
}

const { censoringTime: _, ...columnEntries } = outcomeEntries;
const entries = {
  ...columnEntries,
  event: v.optional(fields.text),
  at: v.optional(fields.nonNegative),
  by: v.optional(v.array(fields.text, "a list of column names")),
  censoring: v.optional(fields.object<Library>()),
  censoringWeights: v.optional(fields.oneOf("fitted", "kaplanMeier"), "fitted"),
  strict: v.optional(fields.flag),
  ...runEntries,
};

/** Importance is measured on this many rows, so that its cost depends on the columns alone. */
const importanceRows = 3000;

/** Scores a model on rows that it was not fitted on. */
export async function evaluate<Row extends object>(
  model: TcsurvModel,
  rows: Table | readonly Row[],
  options: ForRows<EvaluateOptions, Row> = {},
): Promise<Evaluation> {
  const {
    at: givenTime,
    by,
    censoring,
    censoringWeights: weighting,
    strict,
    signal,
    onProgress,
    executor,
    ...named
  } = parseOptions("evaluate", entries, options);
  const { summary, curves } = model;
  const [file, state] = [tableOf(rows), stateOf(model)];
  const notes: Warning[] = [...file.warnings];
  const { table: whole, blueprint } = laterStudy(state, file, named, notes);
  const outcome = blueprint.roles;
  const dataset = readDataset(whole, blueprint, { features: summary.columns.map(({ name }) => name) });
  checkUnit(summary.unit, dataset.blueprint.unit);
  const { unit = summary.unit } = ownWordsOf(dataset);
  if (strict) refuseDoubts([...summary.doubts, ...dataset.warnings]);
  const { features, warnings: gaps } = encodeAndWarn(
    withDateOrder(summary.columns, outcome.dateOrder),
    dataset.table,
  );
  gaps.push(...new Mismatch(state).add(dataset.table, outcome).warnings);
  const grouping = state.grouping && { ...state.grouping, column: outcome.groups ?? state.grouping.column };
  const levels = grouping && groupsIn(grouping, dataset.table).levels;
  const groups = levels && Array.from(dataset.cases.rows, (row) => levels[row]);
  const data = onEntryClock({ ...withFeatures(dataset, features), counts: dataset.cases.counts });

  const times = scoringTimes(data, summary.followUp);
  const at = givenTime ?? Math.min(summary.followUp, medianTime(data));
  const allTimes = quantileGrid(Float64Array.of(...times, at), Infinity);
  const grid = readingGrid(curves, data, allTimes);
  const censoringOf = await ownCensoring(withAnyEvent(data), grid, {
    censoring,
    seed: summary.seed,
    signal,
    onProgress,
    executor,
  });
  const checker = checkerOf(
    state,
    data,
    { entry: dataset.cases.data.entry, groups, atLandmarks: true },
    grid,
    censoringOf,
  );
  const scored = withoutCompeting(data, censoringOf, grid, summary.seed);
  const reading = readCurves(curves, scored, grid, allTimes, censoringOf, checker);

  const places = withPlaces(scored);
  const weights =
    weighting === "fitted"
      ? fittedWeights(places, reading.censoring, reading.ownCensoring)
      : censoringWeights(places);
  const scoring = { data: places, times, at, censoring: weights };
  const importance = importanceOf(model, scored, scoring);
  const evaluation = {
    promise: summary.promise,
    ...(summary.interval && { interval: true }),
    outcome: dataset.blueprint.roles,
    ...(unit && { unit }),
    ...(summary.eventName && { eventName: summary.eventName }),
    ...(summary.trend && { trend: summary.trend }),
    ...(summary.timeStep && { timeStep: summary.timeStep }),
    rows: caseCount(dataset.cases),
    ...eventsIn(dataset),
    ...coverageBy(checker.evidence, dataset, summary.columns, by, importance, grouping),
    landmarks: checker.landmarks(),
    times,
    at,
    model: scoresOf(scoring, reading.survival, reading.ownSurvival),
    kaplanMeier: scoresOf(scoring, await kaplanMeier().fit(places)),
    importance,
  };
  const drift = [...featureDrift(summary, state, data), ...followUpDrift(summary, data, allTimes, reading)];
  // The fit's own file may raise the same doubt again.
  const subjectOf = ({ code, columns, values }: Warning): string => JSON.stringify([code, columns, values]);
  const news = dataset.warnings.filter(
    (warning) => !summary.doubts.map(subjectOf).includes(subjectOf(warning)),
  );
  const { verdict, warnings: findings } = judged(evaluation, summary);
  const warnings = [
    ...summary.doubts,
    ...summary.warnings.filter(({ code }) => code === "small-groups"),
    ...findings,
    ...drift,
    ...notes,
    ...news,
    ...gaps,
  ];
  return { verdict, ...evaluation, warnings, doubts: warnings.filter(isDoubt) };
}

function importanceOf(
  { curves, summary }: TcsurvModel,
  data: SurvivalData,
  { times, censoring }: Scoring,
): Evaluation["importance"] {
  if (summary.columns.length === 0) return [];
  const sample = subsample(data, range(data.time.length), importanceRows, "importance", summary.seed);
  const at = (time: number): Float64Array | null => {
    const weights = censoring.at(time);
    return (
      weights &&
      Float64Array.from(sample.rows, (row, i) => (weights[row] / data.weights[row]) * sample.weights[i])
    );
  };
  const sources = summary.columns.flatMap((column) => featureNames(column).map(() => column.name));
  return importanceWith({ at }, selectSubsample(data, sample), survivalModelOf(curves), {
    times,
    // Any entry time comes after the columns' features.
    columns: data.features.names.map((name, j) => sources[j] ?? name),
    seed: summary.seed,
  });
}
