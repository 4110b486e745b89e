import { calibrationWarnings } from "@tcsurv/calibration/internal";
import type { Warning } from "@tcsurv/core";
import type { CaseData } from "@tcsurv/core/support";
import { caseCount, type Dataset } from "@tcsurv/dataset/internal";
import { effectsOf } from "../explain/effects.ts";
import { ruleOf } from "../model/rule.ts";
import type { FitRecord, ModelState } from "../model/state.ts";
import { sampleBounds, summariseBounds, zeroWarnings } from "./bounds.ts";
import { groupWarnings, summariseGroups } from "./groups.ts";
import { incidenceOf, incidenceWarnings } from "./incidence.ts";
import type { Fitted } from "./methods.ts";
import type { FitSettings } from "./options.ts";
import { remainingAlongHistories, remainingAtLandmarks } from "./remaining-life.ts";
import { subgroupWarnings } from "./subgroup-checks.ts";

type Findings = Omit<FitRecord, "outcome" | "unit" | "seed" | "rows" | "events" | "trainingRows" | "leftOut">;

/** What calibration found, for the summary. `data` is the study's cases as the curves take them. */
export async function findingsOf(
  model: Omit<ModelState, "record">,
  dataset: Dataset,
  data: CaseData,
  { choices, checked, record }: Fitted,
  settings: FitSettings,
): Promise<Findings> {
  const { curves, grouping, encoding } = model;
  const { promise, interval } = settings;
  const [{ tau, estimate, plugIn, limit, table, design, censoringFloor }] = choices;
  const rule = ruleOf(model);
  const sample = sampleBounds(curves, rule, data, dataset.cases.data.entry, checked.rows);
  // A history's rows overlap, so their incidence is that from the start of each.
  const incidence = data.competed && incidenceOf(dataset.histories ? data : dataset.cases.data);
  const warnings: Warning[] = [
    ...(grouping
      ? groupWarnings(grouping, choices, promise)
      : calibrationWarnings(design, tau, table[1], promise)),
    ...zeroWarnings(sample),
    ...(incidence ? incidenceWarnings(incidence, promise.alpha) : []),
    ...(await subgroupWarnings(dataset, encoding, checked, choices[0], settings)),
  ];
  return {
    promise: { ...promise, censoringFloor },
    ...(interval && { interval }),
    ...record,
    calibrationRows: caseCount(dataset.cases, checked.rows),
    coverage: { tau, estimate, plugIn, limit },
    table,
    bounds: summariseBounds(sample, interval),
    remainingLife: dataset.histories
      ? remainingAlongHistories(sample)
      : remainingAtLandmarks(curves, rule, sample, choices),
    effects: effectsOf(model, rule),
    ...(grouping && { groups: summariseGroups(grouping, choices, sample) }),
    ...(incidence && { incidence }),
    warnings,
  };
}
