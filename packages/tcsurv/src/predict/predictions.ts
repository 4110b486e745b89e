import type { Limit } from "@tcsurv/calibration";
import type { NewCases, Predictor } from "@tcsurv/calibration/internal";
import type { Rows } from "@tcsurv/dataset";
import { type CaseReading, readCases } from "../state/cases.ts";
import type { ModelState } from "../state/state.ts";
import { beyondFollowUp, boundNotes } from "./notes.ts";

/** Times are on the file's clock, and all is given the time survived or the entry. */
export interface Prediction {
  readonly lowerBound: number;
  /** With `survived`, `entry` or `subject`: the bound less the time that the case has already lasted. */
  readonly remaining?: number;
  /** With `interval`. Infinity where there is none. */
  readonly upperBound?: number;
  readonly limitedBy: Limit;
  /** The time by which the row's curve has fallen to one half, or null if that is beyond follow-up. It carries no guarantee. */
  readonly median: number | null;
  /** At each of the times asked for. */
  readonly survival: readonly number[];
  /** Why to be careful with this row: a missing value, an unseen level, a value far out, nothing promised, or a time beyond follow-up. */
  readonly notes: readonly string[];
}

/** Rows as read, with what is to be said of their values. It is plain data, which another thread can take. */
export interface NotedCases {
  readonly cases: NewCases;
  readonly notes: ReadonlyMap<number, readonly string[]>;
}

export const isEnded = ({ ended }: NewCases, row: number): boolean =>
  !Number.isNaN(ended?.time[row] ?? Number.NaN);

export function notedCases(state: ModelState, rows: Rows, options: CaseReading): NotedCases {
  const notes = new Map<number, string[]>();
  const cases = readCases(state, rows, options, (row, note) =>
    notes.set(row, [...(notes.get(row) ?? []), note]),
  );
  return { cases, notes };
}

/** With `isFollowUpSaid`, the caller says once for all rows which times are beyond follow-up, and no note does. */
export function predictionsOf(
  state: ModelState,
  predictor: Predictor,
  { cases, notes }: NotedCases,
  options: { readonly times: Float64Array; readonly isFollowUpSaid?: boolean },
): Prediction[] {
  const { times } = options;
  const late = options.isFollowUpSaid ? [] : beyondFollowUp(state, times);
  const predictions: Prediction[] = [];
  predictor.forEachPrediction(cases, times, (row, ask) => {
    const { standing, reached } = ask;
    const bounds = ask.bounds();
    const { lowerBound, remaining, upperBound, limitedBy } = bounds;
    const survival: number[] = [];
    for (let j = 0; j < times.length; j++) survival.push(ask.survival(j));
    predictions.push({
      lowerBound,
      ...((cases.survived || cases.entry) && { remaining }),
      ...(state.curves.interval && { upperBound }),
      limitedBy,
      median: ask.median(),
      survival,
      notes: [
        ...(notes.get(row) ?? []),
        ...(isEnded(cases, row) ? [] : boundNotes(state, standing, reached, bounds)),
        ...(cases.entry ? beyondFollowUp(state, times, standing.entry) : late),
      ],
    });
  });
  return predictions;
}
