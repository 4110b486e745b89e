import { maxTauOf, Predictor } from "@tcsurv/calibration/internal";
import { type CaseData, once, onEntryClock, timeStepOf, withDismissed } from "@tcsurv/core/support";
import { caseCount, type Dataset, spellingsOf } from "@tcsurv/dataset/internal";
import type { Fitted } from "@tcsurv/pipeline/internal";
import type { HeldOutScores } from "@tcsurv/report";
import { effectsOf } from "../explain/effects.ts";
import { groupsIn } from "../state/grouping.ts";
import type { FitRecord, ModelState, PredictingState } from "../state/state.ts";
import {
  largeStepOf,
  type SampleBounds,
  type SampleCases,
  sampleCases,
  summariseBounds,
  zeroWarnings,
} from "./bounds.ts";
import { readCalibrationRows } from "./calibration-rows.ts";
import { calendarFindings } from "./drift.ts";
import { groupWarnings, observedIn, summariseGroups } from "./groups.ts";
import { horizonWarnings } from "./horizon.ts";
import { aalenJohansen } from "./incidence.ts";
import { observedOverExpectedOf } from "./observed-over-expected.ts";
import type { FitSettings } from "./options.ts";
import { remainingAlongHistories, remainingAtLandmarks } from "./remaining-life.ts";
import { startDateDoubts } from "./start-date.ts";
import { subgroupWarnings } from "./subgroup-checks.ts";

type Described = Pick<FitRecord, "table" | "bounds" | "remainingLife" | "effects" | "groups">;

/** The rest of the record. Scores are worked out when it is first asked for. */
type Known = Omit<FitRecord, keyof Described | "scores"> & { readonly scores?: () => HeldOutScores };

/** What calibration found: the warnings, and the record of it. `data` is the cases with their features. */
export async function findingsOf(
  model: PredictingState,
  dataset: Dataset,
  data: CaseData,
  { thresholds, table, calibrationSet, heldOut, trend }: Fitted,
  settings: FitSettings,
  doubted: readonly string[],
  known: Omit<Known, "promise" | "method" | "calibrationRows" | "coverage">,
): Promise<Pick<ModelState, "record" | "observedOverExpected" | "season" | "warnings">> {
  const { grouping, encoding, entries, curves } = model;
  const { promise, interval } = settings;
  const [{ tau, estimate, plugIn, limit, censoringFloor, warnings: overall }] = thresholds;
  const levels = grouping && groupsIn(grouping, dataset.table).levels;
  const spelled = grouping ? spellingsOf(dataset.table.column(grouping.column)) : String;
  const names = new Map(
    [...(grouping?.levels ?? []), ...(grouping?.pooled ?? [])].map((level) => [level, spelled(level)]),
  );
  // Calibration rows that are themselves a sample stand for the rest.
  const weights = new Float64Array(data.time.length);
  for (const [i, row] of calibrationSet.rows.entries()) weights[row] = calibrationSet.data.weights[i];
  const cases = sampleCases(
    { ...data, weights },
    calibrationSet.rows,
    levels && ((i) => levels[dataset.cases.rows[i]]),
  );
  // A history's rows overlap, so their incidence is that from the start of each.
  const incidence = data.competed && aalenJohansen(dataset.subjects ? onEntryClock(data) : data);
  const reading = await readCalibrationRows(calibrationSet, thresholds[0], interval);
  const {
    drift,
    season = model.season,
    betweenPeriods,
    warnings: ofDrift,
  } = await calendarFindings(reading, dataset, data, { thresholds, trend }, settings);
  const { sample, record } = describer(model, cases, { thresholds, table }, names, {
    ...known,
    observed: observedIn(dataset, grouping, names),
    promise: { ...promise, censoringFloor, maxTau: maxTauOf(promise) },
    ...(interval && { interval }),
    timeStep: model.checkGap ? undefined : timeStepOf(data),
    ...(entries && { lastExit: entries.lastExit }),
    method: heldOut ? "crossFit" : "split",
    calibrationRows: caseCount(dataset.cases, calibrationSet.rows),
    coverage: { tau, estimate, plugIn, limit },
    ...(incidence && { incidence }),
    ...(drift && { drift }),
  });
  const warnings = [
    ...(grouping ? groupWarnings(grouping, thresholds, names) : overall),
    ...(curves.times[0] === 0 ? zeroWarnings(sample()) : []),
    ...ofDrift,
    ...startDateDoubts(model, data, [...doubted, ...(known.trend ? [known.trend.column] : [])]),
    ...(tau > 0
      ? [
          ...horizonWarnings(reading, promise),
          ...subgroupWarnings(reading, dataset, encoding, settings, doubted),
        ]
      : []),
  ];
  return {
    record,
    // A trend's error moves every running case's hazard at once, as a shock does, though by less than a new case's.
    observedOverExpected: observedOverExpectedOf(reading, model, dataset, data, {
      season,
      betweenPeriods: betweenPeriods + ((trend?.error ?? 0) / 2) ** 2,
    }),
    season,
    warnings: withDismissed(warnings, dataset.blueprint.roles.dismiss),
  };
}

/** Apart, so that while the work waits it keeps only the sample alive. */
function describer(
  model: PredictingState,
  cases: SampleCases,
  { thresholds, table }: Pick<Fitted, "thresholds" | "table">,
  names: ReadonlyMap<string, string>,
  { timeStep, scores, ...known }: Known,
): { sample(): SampleBounds; record(): FitRecord } {
  const { grouping, entries, curves } = model;
  const predictor = new Predictor(model);
  // One pass over the sample's curves serves both.
  const sample = once(() => {
    const atLandmarks = entries?.ofHistories ? undefined : remainingAtLandmarks(model, cases);
    return { ...cases, ...predictor.bounds(cases, atLandmarks?.add), atLandmarks };
  });
  const bounds = once(() => summariseBounds(sample(), curves.interval));
  const record = once(() => ({
    ...known,
    ...(scores && { scores: scores() }),
    table: table(),
    bounds: bounds(),
    ...largeStepOf(timeStep, bounds()),
    remainingLife: sample().atLandmarks?.points() ?? remainingAlongHistories(sample()),
    effects: known.curves ? [] : effectsOf(model, predictor),
    ...(grouping && { groups: summariseGroups(grouping, thresholds, sample(), names) }),
  }));
  return { sample, record };
}
