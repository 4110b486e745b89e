import { survivalModelOf } from "@tcsurv/calibration/internal";
import { kaplanMeier, type SurvivalData } from "@tcsurv/core";
import { quantileGrid } from "@tcsurv/core/data";
import { range, sum } from "@tcsurv/core/numerics";
import {
  type CaseData,
  onEntryClock,
  selectSubsample,
  subsample,
  withAnyEvent,
  withPlaces,
} from "@tcsurv/core/support";
import { caseCount, type Dataset, eventsIn, featureNames } from "@tcsurv/dataset/internal";
import { censoringWeights, fittedWeights, importanceWith, withoutCompeting } from "@tcsurv/metrics/internal";
import type { Evaluation } from "@tcsurv/report";
import { coverageEstimatorOf } from "../judge/coverage-estimator.ts";
import { stateOf, type TcsurvModel } from "../model/model.ts";
import { medianTime, type Scoring, scoresOf, scoringTimes } from "../scores.ts";
import { groupsIn } from "../state/grouping.ts";
import { ownCensoring } from "./censoring.ts";
import { featureDrift, followUpDrift } from "./drift.ts";
import { holdsFitsRows } from "./own-rows.ts";
import { readCurves, readingGrid } from "./reading.ts";
import { coverageBy } from "./subgroups.ts";
import { type ScoringOptions, validationAt } from "./validation.ts";
import { judgePromises } from "./verdicts.ts";

/** Importance is measured on this many rows, so that its cost depends on the columns alone. */
const importanceRows = 3000;

/** Scores every row over its whole follow-up. `cases` have their features. */
export async function evaluationOfAll(
  model: TcsurvModel,
  dataset: Dataset,
  cases: CaseData,
  options: ScoringOptions,
  withImportance: boolean,
): Promise<Omit<Evaluation, "promise" | "outcome" | "doubts">> {
  const { at: givenTime, by, censoring, censoringWeights: weighting, signal, onProgress, executor } = options;
  const { summary, curves } = model;
  const state = stateOf(model);
  const grouping = state.grouping && {
    ...state.grouping,
    column: dataset.blueprint.roles.groups ?? state.grouping.column,
  };
  const levels = grouping && groupsIn(grouping, dataset.table).levels;
  const groups = levels && Array.from(dataset.cases.rows, (row) => levels[row]);
  const data = onEntryClock({ ...cases, counts: dataset.cases.counts });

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
  const estimator = coverageEstimatorOf(
    state,
    data,
    { entry: dataset.cases.data.entry, groups, atLandmarks: true },
    grid,
    censoringOf,
  );
  const scored = withoutCompeting(data, censoringOf, grid, summary.seed);
  const reading = readCurves(curves, scored, grid, allTimes, censoringOf, estimator);

  const places = withPlaces(scored);
  const weights =
    weighting === "kaplanMeier"
      ? censoringWeights(places)
      : fittedWeights(places, reading.censoring, reading.ownCensoring);
  const scoring = { data: places, times, at, censoring: weights };
  const importance = withImportance ? importanceOf(model, scored, scoring) : [];
  const evaluation = {
    rows: caseCount(dataset.cases),
    ...eventsIn(dataset),
    ...coverageBy(estimator.evidence, dataset, summary.columns, by, importance, grouping),
    landmarks: estimator.landmarks(),
    times,
    at,
    model: scoresOf(scoring, reading.survival, reading.ownSurvival),
    kaplanMeier: scoresOf(scoring, await kaplanMeier().fit(places)),
    importance,
    ...(givenTime !== undefined && {
      validation: await validationAt(state, dataset, data, givenTime, options),
    }),
  };
  const drift = [...featureDrift(summary, state, data), ...followUpDrift(summary, data, allTimes, reading)];
  const unbounded =
    sum(data.weights.filter((_, row) => estimator.evidence.lowerBound[row] === 0)) / sum(data.weights);
  const { warnings, ...verdict } = judgePromises(evaluation, summary, {
    groups: grouping?.column,
    areSeen: holdsFitsRows(state, dataset, cases),
    unbounded,
  });
  return { ...verdict, ...evaluation, warnings: [...warnings, ...drift] };
}

function importanceOf(
  { curves, summary }: TcsurvModel,
  data: SurvivalData,
  { times, censoring }: Scoring,
): Evaluation["importance"] {
  // The points of a given curve cannot be shuffled one at a time.
  if (summary.columns.length === 0 || summary.curves) return [];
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
