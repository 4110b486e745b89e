import { followUpOf, gridOf, Predictor, survivalModelOf } from "@tcsurv/calibration/internal";
import type { RunOptions } from "@tcsurv/core";
import { countBelow, range } from "@tcsurv/core/numerics";
import {
  type CaseData,
  greatest,
  onEntryClock,
  rounded,
  roundedDown,
  selectCases,
  tableOfCurves,
  withAnyEvent,
} from "@tcsurv/core/support";
import { type Dataset, entryDatesOf } from "@tcsurv/dataset/internal";
import type { Validation } from "@tcsurv/metrics";
import {
  emptyValidation,
  type RiskRows,
  validationOf,
  type Weighting,
  withoutCompeting,
} from "@tcsurv/metrics/internal";
import type { Library } from "@tcsurv/stacking";
import type { ModelState } from "../state/state.ts";
import { ownCensoring } from "./censoring.ts";

export interface ScoringOptions extends RunOptions {
  readonly at?: number;
  readonly by?: readonly string[];
  readonly censoring?: Library;
  readonly censoringWeights?: Weighting;
}

/** Validates the risk that `predict` gives each row for the time `at` after its entry. `data` is on the curves' clock. */
export async function validationAt(
  state: ModelState,
  data: CaseData,
  at: number,
  options: ScoringOptions,
): Promise<Validation> {
  const horizon = state.isReadAsFound ? new Predictor(state).onCurves(at) : at;
  if (horizon < 0)
    return emptyValidation(
      at,
      "No event could have been found by then, before the first check. Give a later `at`.",
    );
  const survival = tableOfCurves(survivalModelOf(state.curves), data.features, Float64Array.of(horizon));
  const rows = {
    ...data,
    risk: survival.map((chance) => Math.max(0, 1 - chance)),
    ...(await censoringBefore(horizon, data, state.record().seed, options)),
  };
  const validation = validationOf(rows, horizon, options.censoringWeights);
  const notes = [...validation.notes];
  if (validation.observed.estimate === null)
    notes.push(`The longest follow-up is ${roundedDown(greatest(data.time) + at - horizon)}.`);
  else if (horizon > followUpOf(state))
    notes.push(
      `The fit's follow-up ended at ${rounded(followUpOf(state))}, so the model's risk by ${at} is a guess.`,
    );
  return { ...validation, at, notes };
}

/** G is fitted to the time before the horizon alone. A study's end censors all alike, and would hide who drops out before it. */
async function censoringBefore(
  horizon: number,
  data: CaseData,
  seed: number,
  { censoring, signal, onProgress, executor }: ScoringOptions,
): Promise<Pick<RiskRows, "chanceObserved" | "subdistributionTime">> {
  const ended = withAnyEvent(data);
  const before = {
    ...ended,
    time: ended.time.map((y) => Math.min(y, horizon)),
    event: ended.event.map((happened, row) => (ended.time[row] < horizon ? happened : 1)),
  };
  const grid = gridOf(before.time);
  const curves = await ownCensoring(before, grid, { censoring, seed, signal, onProgress, executor });
  return {
    chanceObserved: before.time.map((y, row) => {
      const stepsBefore = countBelow(grid, y);
      return stepsBefore > 0 ? curves(row)(stepsBefore - 1) : 1;
    }),
    subdistributionTime: withoutCompeting(data, curves, grid, seed).time,
  };
}

/** The cases that began after a date are validated. The fit may have seen the earlier ones. */
export async function validationSince(
  state: ModelState,
  dataset: Dataset,
  cases: CaseData,
  date: number,
  { at, ...options }: ScoringOptions & { readonly at: number },
): Promise<Validation> {
  const entered = entryDatesOf(dataset) as Float64Array;
  const newCases = range(entered.length).filter((i) => entered[i] > date && cases.weights[i] > 0);
  if (newCases.length === 0)
    return emptyValidation(
      at,
      "No case began after that date, and only new cases can validate a risk. Give a later export.",
    );
  const data = onEntryClock(selectCases({ ...cases, counts: dataset.cases.counts }, newCases));
  return validationAt(state, data, at, options);
}
