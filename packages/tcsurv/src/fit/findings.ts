import { Predictor } from "@tcsurv/calibration/internal";
import type { Warning } from "@tcsurv/core";
import { type CaseData, onEntryClock } from "@tcsurv/core/support";
import { caseCount, type Dataset } from "@tcsurv/dataset/internal";
import type { Fitted } from "@tcsurv/pipeline/internal";
import { effectsOf } from "../explain/effects.ts";
import { groupsIn } from "../state/grouping.ts";
import type { FitRecord, ModelState } from "../state/state.ts";
import { sampleBounds, summariseBounds, zeroWarnings } from "./bounds.ts";
import { groupWarnings, summariseGroups } from "./groups.ts";
import { incidenceOf, incidenceWarnings } from "./incidence.ts";
import type { FitSettings } from "./options.ts";
import { remainingAlongHistories, remainingAtLandmarks } from "./remaining-life.ts";
import { subgroupWarnings } from "./subgroup-checks.ts";

type Findings = Omit<FitRecord, "outcome" | "unit" | "seed" | "rows" | "events" | "trainingRows" | "leftOut">;

/** What calibration found, for the summary. `data` is the cases with their features. */
export async function findingsOf(
  model: Omit<ModelState, "record">,
  dataset: Dataset,
  data: CaseData,
  { thresholds, table, checked, heldOut }: Fitted,
  settings: FitSettings,
): Promise<Findings> {
  const { grouping, encoding } = model;
  const { promise, interval } = settings;
  const [{ tau, estimate, plugIn, limit, censoringFloor, warnings: overall }] = thresholds;
  const predictor = new Predictor(model);
  const levels = grouping && groupsIn(grouping, dataset.table).levels;
  // Calibration rows that are themselves a sample stand for the rest.
  const weights = new Float64Array(data.time.length);
  for (const [i, row] of checked.rows.entries()) weights[row] = checked.data.weights[i];
  const sample = sampleBounds(
    predictor,
    { ...data, weights },
    checked.rows,
    levels && ((i) => levels[dataset.cases.rows[i]]),
  );
  // A history's rows overlap, so their incidence is that from the start of each.
  const incidence = data.competed && incidenceOf(dataset.histories ? onEntryClock(data) : data);
  const warnings: Warning[] = [
    ...(grouping ? groupWarnings(grouping, thresholds) : overall),
    ...zeroWarnings(sample),
    ...(incidence ? incidenceWarnings(incidence, promise.alpha) : []),
    ...(await subgroupWarnings(dataset, encoding, checked, thresholds[0], settings)),
  ];
  return {
    promise: { ...promise, censoringFloor },
    ...(interval && { interval }),
    ...(model.entries && { lastExit: model.entries.lastExit }),
    method: heldOut ? "crossFit" : "split",
    calibrationRows: caseCount(dataset.cases, checked.rows),
    coverage: { tau, estimate, plugIn, limit },
    table,
    bounds: summariseBounds(sample, interval),
    remainingLife: dataset.histories
      ? remainingAlongHistories(sample)
      : remainingAtLandmarks(model, predictor, sample),
    effects: effectsOf(model, predictor),
    ...(grouping && { groups: summariseGroups(grouping, thresholds, sample) }),
    ...(incidence && { incidence }),
    warnings,
  };
}
