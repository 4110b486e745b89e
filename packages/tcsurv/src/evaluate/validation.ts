import { followUpOf, gridOf, Predictor, survivalModelOf } from "@tcsurv/calibration/internal";
import type { RunOptions } from "@tcsurv/core";
import { countBelow, range } from "@tcsurv/core/numerics";
import {
  type CaseData,
  counted,
  greatest,
  onEntryClock,
  rounded,
  roundedTowards,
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
import { givenCurvesEnd, type ModelState } from "../state/state.ts";
import { ownCensoring } from "./censoring.ts";

export interface ScoringOptions extends RunOptions {
  readonly at?: number;
  readonly by?: readonly string[];
  readonly censoring?: Library;
  readonly censoringWeights?: Weighting;
}

/**
 * Validates the risk that `predict` gives each row for the time `at` after its entry. `data` is on the curves' clock.
 * Past a horizon no case can be seen, and past the end of given curves no risk is known, so rows that would reach there are left out.
 */
export async function validationAt(
  state: ModelState,
  { blueprint }: Dataset,
  data: CaseData,
  at: number,
  options: ScoringOptions,
): Promise<Validation> {
  const { horizon = Infinity } = blueprint.roles;
  const given = givenCurvesEnd(state);
  const end = Math.min(horizon, given);
  const entries = entriesIn(state, data);
  const rows = range(entries.length).filter((row) => entries[row] + at <= end * (1 + 1e-9));
  const limit = given <= horizon ? `the given curves end at ${end}` : `follow-up stops at the age ${end}`;
  if (rows.length === entries.length || (given > horizon && at > horizon))
    return validationOfRows(state, data, at, options);
  if (rows.length === 0)
    return emptyValidation(
      at,
      `Nothing can be validated so far ahead, since ${limit}. Give an earlier \`at\`.`,
    );
  const validation = await validationOfRows(state, selectCases(data, rows), at, options);
  const note = `Left out ${counted(entries.length - rows.length, "row")} that entered after ${rounded(end - at)}, since ${limit}.`;
  return { ...validation, notes: [note, ...validation.notes] };
}

/** On the curves' clock, any entry is the last feature. */
const entriesIn = ({ entries }: ModelState, { features, time }: CaseData): Float64Array =>
  time.map((_, row) => (entries ? features.values[(row + 1) * features.columns - 1] : 0));

async function validationOfRows(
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
  const { lastExit = Infinity } = state.entries ?? {};
  const past = entriesIn(state, data).filter((entry) => entry + horizon > lastExit * (1 + 1e-9)).length;
  if (validation.observed.estimate === null)
    notes.push(`The longest follow-up is ${roundedTowards(-1, greatest(data.time) + at - horizon, 4)}.`);
  else if (horizon > followUpOf(state))
    notes.push(
      `The fit's follow-up ended at ${rounded(followUpOf(state))}, so the model's risk by ${at} is a guess.`,
    );
  else if (past > 0.05 * data.time.length)
    notes.push(
      `No case of the fit was followed past ${rounded(lastExit)}, so the model's risk is a guess for the ${counted(past, "row")} that would pass it.`,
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
  return validationAt(state, dataset, data, at, options);
}
