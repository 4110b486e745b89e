import {
  type Choice,
  type ChoiceOptions,
  chooseCrossFitted,
  chooseThresholds,
  type GridCurves,
  gridCurvesOf,
  gridOf,
} from "@tcsurv/calibration/internal";
import { forCensoring, kaplanMeier, type Warning } from "@tcsurv/core";
import { gather } from "@tcsurv/core/numerics";
import { type CaseData, forCompeting, selectCases, withUnitWeights } from "@tcsurv/core/support";
import { type Cases, caseCount } from "@tcsurv/dataset/internal";
import type { FitSummary } from "@tcsurv/report";
import type { Library, SuperLearnerOptions } from "@tcsurv/stacking";
import { crossFit, stackCurves } from "@tcsurv/stacking/internal";
import { defaultLibrary } from "../default-library.ts";
import type { FittedCurves } from "../model/state.ts";
import type { Division } from "./division.ts";
import { heldOutScores } from "./held-out-scores.ts";
import type { FitSettings } from "./options.ts";

// The two ways from encoded cases to calibrated curves.

/** The calibration rows, with curves that did not see them. */
export interface Checked {
  /** Among the study's cases. */
  readonly rows: Int32Array;
  readonly data: CaseData;
  readonly curves: GridCurves;
}

export interface Fitted {
  readonly curves: Omit<FittedCurves, "tau" | "censoringFloor">;
  readonly choices: readonly Choice[];
  readonly checked: Checked;
  readonly warnings: readonly Warning[];
  readonly record: Pick<FitSummary, "method" | "scores">;
}

export async function bySplitting(cases: Cases, division: Division, settings: FitSettings): Promise<Fitted> {
  const { training, calibration: rows = training } = division;
  const trainingData = withUnitWeights(selectCases(cases.data, training), caseCount(cases, training));
  const stacks = await stackCurves(trainingData, ...stackingFor(trainingData, division, settings));
  const curves = gridCurvesOf(stacks, gridOf(trainingData.time), trainingData);
  const data = withUnitWeights(selectCases(cases.data, rows));
  const choices = await chooseThresholds(data, curves, choosingFor(settings));
  return {
    curves,
    choices,
    checked: { rows, data, curves },
    warnings: stacks.warnings,
    record: { method: "split" },
  };
}

export async function byCrossFitting(
  cases: Cases,
  division: Division,
  settings: FitSettings,
): Promise<Fitted> {
  const all = withUnitWeights(cases.data, caseCount(cases));
  const times = gridOf(all.time);
  const { heldOut, ...stacks } = await crossFit(all, times, ...stackingFor(all, division, settings));
  const { rows } = heldOut;
  // A sample of the lots is worth no more than that many rows.
  const counts = rows.length === cases.rows.length && cases.counts ? gather(cases.counts, rows) : undefined;
  const curves = gridCurvesOf(stacks, times, all);
  const counted = { ...heldOut, data: { ...heldOut.data, counts } };
  const { choices, checked } = await chooseCrossFitted(curves, counted, choosingFor(settings));
  return {
    curves,
    choices,
    checked: { rows, ...checked },
    warnings: stacks.warnings,
    record: { method: "crossFit", scores: await heldOutScores(heldOut, times, settings.stacking.seed) },
  };
}

function choosingFor({ promise, interval, outcome, run }: FitSettings): ChoiceOptions {
  // Every row of a history is a landmark already.
  return { ...promise, ...run, interval, landmarks: outcome.subject === undefined };
}

/** The options of the stack, and the learners for any competing events. */
function stackingFor(
  data: CaseData,
  { folds }: Division,
  { stacking, run }: FitSettings,
): [SuperLearnerOptions, Library?] {
  // With nothing to tell cases apart, the incidence is Aalen and Johansen's.
  const usualFor = (rows: CaseData, curve?: "censoring"): Library =>
    data.competed && data.features.columns === 0 ? kaplanMeier() : defaultLibrary(rows, curve);
  const { survival = usualFor(data), censoring = usualFor(forCensoring(data), "censoring") } = stacking;
  const competing = data.competed && (stacking.survival ?? usualFor(forCompeting(data)));
  return [{ ...stacking, survival, censoring, folds, ...run }, competing];
}
