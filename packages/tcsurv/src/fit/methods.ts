import { type Calibration, calibrate } from "@tcsurv/calibration";
import { calibrateCrossFitted, gridOf } from "@tcsurv/calibration/internal";
import { forCensoring, type SurvivalData, selectRows } from "@tcsurv/core";
import { gather } from "@tcsurv/core/numerics";
import { withUnitWeights } from "@tcsurv/core/support";
import type { FitSummary } from "@tcsurv/report";
import { type Library, type SuperLearnerFit, superLearner } from "@tcsurv/stacking";
import { crossFit } from "@tcsurv/stacking/internal";
import { type Cases, caseCount } from "@tcsurv/table/internal";
import { defaultLibrary } from "../default-library.ts";
import type { Division } from "./division.ts";
import { heldOutScores } from "./held-out-scores.ts";
import type { FitSettings } from "./options.ts";

// The two ways from encoded cases to calibrated curves.

interface Fitted {
  readonly stacks: SuperLearnerFit;
  readonly calibration: Calibration;
  readonly record: Pick<FitSummary, "method" | "calibrationRows" | "scores">;
}

export async function bySplitting(
  cases: Cases,
  division: Division,
  { stacking, promise, run }: FitSettings,
): Promise<Fitted> {
  const { training, calibration = [], folds } = division;
  const trainingData = withUnitWeights(selectRows(cases.data, training), caseCount(cases, training));
  const stacks = await superLearner(trainingData, {
    ...stacking,
    ...librariesFor(trainingData, stacking),
    folds,
    ...run,
  });
  const curves = { survival: stacks.survival, censoring: stacks.censoring, times: trainingData.time };
  return {
    stacks,
    calibration: await calibrate(withUnitWeights(selectRows(cases.data, calibration)), {
      ...curves,
      ...promise,
      ...run,
    }),
    record: { method: "split", calibrationRows: caseCount(cases, calibration) },
  };
}

export async function byCrossFitting(
  cases: Cases,
  { folds }: Division,
  { stacking, promise, run }: FitSettings,
): Promise<Fitted> {
  const data = withUnitWeights(cases.data, caseCount(cases));
  const times = gridOf(data.time);
  const { heldOut, ...stacks } = await crossFit(data, times, {
    ...stacking,
    ...librariesFor(data, stacking),
    folds,
    ...run,
  });
  // A sample of the lots is worth no more than that many rows.
  const counts =
    heldOut.rows.length === cases.rows.length && cases.counts
      ? gather(cases.counts, heldOut.rows)
      : undefined;
  const refit = { survival: stacks.survival, censoring: stacks.censoring, times };
  return {
    stacks,
    calibration: await calibrateCrossFitted({ ...heldOut.data, counts }, heldOut.onTrainingTimes, refit, {
      ...promise,
      ...run,
    }),
    record: {
      method: "crossFit",
      calibrationRows: caseCount(cases, heldOut.rows),
      scores: await heldOutScores(heldOut, times),
    },
  };
}

function librariesFor(
  data: SurvivalData,
  { survival, censoring }: FitSettings["stacking"],
): Record<"survival" | "censoring", Library> {
  return {
    survival: survival ?? defaultLibrary(data),
    censoring: censoring ?? defaultLibrary(forCensoring(data)),
  };
}
