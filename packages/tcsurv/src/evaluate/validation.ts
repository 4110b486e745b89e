import { followUpOf, Predictor, survivalModelOf } from "@tcsurv/calibration/internal";
import type { RunOptions } from "@tcsurv/core";
import type { Curves } from "@tcsurv/core/contracts";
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
import { emptyValidation, validationOf, type Weighting, withoutCompeting } from "@tcsurv/metrics/internal";
import type { Library } from "@tcsurv/stacking";
import type { ModelState } from "../state/state.ts";
import { ownCensoring } from "./censoring.ts";
import { readingGrid } from "./reading.ts";

export interface ScoringOptions extends RunOptions {
  readonly at?: number;
  readonly by?: readonly string[];
  readonly censoring?: Library;
  readonly censoringWeights?: Weighting;
}

/** Validates the risk that `predict` gives each row for the time `at` after its entry. `data` is on the curves' clock. */
export function validationWith(
  state: ModelState,
  data: CaseData,
  censoring: { readonly grid: Float64Array; readonly curves: Curves },
  at: number,
  weighting?: Weighting,
): Validation {
  const horizon = state.isReadAsFound ? new Predictor(state).onCurves(at) : at;
  if (horizon < 0)
    return emptyValidation(
      at,
      "No event could have been found by then, before the first check. Give a later `at`.",
    );
  const { grid, curves } = censoring;
  const survival = tableOfCurves(survivalModelOf(state.curves), data.features, Float64Array.of(horizon));
  const observedUntil = (time: number, row: number): number => {
    const stepsBefore = countBelow(grid, Math.min(time, horizon));
    return stepsBefore > 0 ? curves(row)(stepsBefore - 1) : 1;
  };
  const validation = validationOf(
    {
      ...data,
      risk: survival.map((chance) => Math.max(0, 1 - chance)),
      subdistributionTime: withoutCompeting(data, curves, grid, state.record().seed).time,
      chanceObserved: data.time.map(observedUntil),
    },
    horizon,
    weighting,
  );
  const notes = [...validation.notes];
  if (validation.observed.estimate === null)
    notes.push(`The longest follow-up is ${roundedDown(greatest(data.time) + at - horizon)}.`);
  else if (horizon > followUpOf(state))
    notes.push(
      `The fit's follow-up ended at ${rounded(followUpOf(state))}, so the model's risk by ${at} is a guess.`,
    );
  return { ...validation, at, notes };
}

/** The same for the cases that began after a date. The fit may have seen the earlier ones. */
export async function validationSince(
  state: ModelState,
  dataset: Dataset,
  cases: CaseData,
  date: number,
  { at, censoring, censoringWeights, signal, onProgress, executor }: ScoringOptions & { readonly at: number },
): Promise<Validation> {
  const entered = entryDatesOf(dataset) as Float64Array;
  const newCases = range(entered.length).filter((i) => entered[i] > date && cases.weights[i] > 0);
  if (newCases.length === 0)
    return emptyValidation(
      at,
      "No case began after that date, and only new cases can validate a risk. Give a later export.",
    );
  const data = onEntryClock(selectCases({ ...cases, counts: dataset.cases.counts }, newCases));
  const grid = readingGrid(state.curves, data, Float64Array.of(at));
  const { seed } = state.record();
  const curves = await ownCensoring(withAnyEvent(data), grid, {
    censoring,
    seed,
    signal,
    onProgress,
    executor,
  });
  return validationWith(state, data, { grid, curves }, at, censoringWeights);
}
