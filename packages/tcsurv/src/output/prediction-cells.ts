import { Predictor } from "@tcsurv/calibration/internal";
import { csvLine } from "@tcsurv/dataset/internal";
import { type NotedCases, predictionsOf } from "../predict/predictions.ts";
import type { ModelState } from "../state/state.ts";
import { asChance, asLowerBound, asTime, asUpperBound } from "./digits.ts";
import type { OutputPart } from "./formats.ts";

export interface CellsRequest extends NotedCases {
  readonly times: Float64Array;
  readonly isCsv: boolean;
}

export interface PredictionCells {
  readonly added: OutputPart["added"];
  /** How many rows have a note. */
  readonly flagged: number;
}

/** The names of the cells. */
export function predictionNames(
  state: ModelState,
  times: readonly number[],
  hasRemaining: boolean,
): string[] {
  return [
    "lower_bound",
    ...(hasRemaining ? ["remaining"] : []),
    ...(state.curves.interval ? ["upper_bound"] : []),
    "limited_by",
    "median",
    ...times.map((time) => `survival_${time}`),
    "notes",
  ];
}

export function predictionCells(state: ModelState, request: CellsRequest): PredictionCells {
  const options = { times: request.times, isFollowUpSaid: true };
  const predictions = predictionsOf(state, new Predictor(state), request, options);
  return {
    added: predictions.map(({ lowerBound, remaining, upperBound, limitedBy, median, survival, notes }) => {
      const cells = [
        asLowerBound(lowerBound),
        ...(remaining === undefined ? [] : [asLowerBound(remaining)]),
        ...(upperBound === undefined ? [] : [upperBound < Infinity ? asUpperBound(upperBound) : ""]),
        limitedBy,
        median === null ? "" : asTime(median),
        ...Array.from(survival, asChance),
        notes.join("; "),
      ];
      return request.isCsv ? csvLine(cells) : cells;
    }),
    flagged: predictions.filter(({ notes }) => notes.length > 0).length,
  };
}
