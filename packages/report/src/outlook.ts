import type { Limit } from "@tcsurv/calibration";
import type { ForecastTotal, Outturn } from "./outturn.ts";
import type { FitSummary, Verdict } from "./results.ts";

/** What is to come for one running case. */
export interface ForecastCase {
  /** Its index among the rows that were given. */
  readonly row: number;
  readonly survived: number;
  /** Of the event within each of the periods. */
  readonly chances: readonly number[];
  /** By the chance within the first period: 1 is the most at risk. Act on this, and not on `remaining`, which is 0 where nothing is promised. */
  readonly rank?: number;
  /** As `predict` gives them, and the bound as a date if the file has dates. */
  readonly lowerBound: number;
  readonly remaining: number;
  readonly limitedBy?: Limit;
  readonly date?: string;
  readonly notes: readonly string[];
}

/** What is to come for the running cases. Only the bounds are promised: the rest takes the model's word. */
export interface Forecast
  extends Pick<FitSummary, "promise" | "outcome" | "unit" | "eventName" | "warnings" | "doubts"> {
  readonly asOf?: string;
  readonly within: readonly number[];
  readonly by?: string;
  /** Numbers of cases. Those that are `lost` left without an event. */
  readonly running: number;
  readonly ended: number;
  readonly lost: number;
  /** For each period, and then for each group and period. */
  readonly totals: readonly ForecastTotal[];
  /** For all the cases, at enough times to draw the count. */
  readonly curve: readonly ForecastTotal[];
  /** The running ones, or with `top` those most at risk, in order. */
  readonly cases: readonly ForecastCase[];
}

/** A model that was fitted as of one date, and what happened next. Its new cases are those that began by the next date. */
export interface BacktestCut extends Outturn {
  readonly date: string;
  /** What it was fitted on. */
  readonly rows: number;
  readonly events: number;
}

/** Whether the bounds and the forecast would have held, as plain data. */
export interface Backtest extends Pick<FitSummary, "outcome" | "unit" | "warnings" | "doubts"> {
  readonly promise: Pick<FitSummary["promise"], "alpha" | "beta" | "guarantee">;
  readonly verdict: Verdict;
  /** Why, in words. */
  readonly reasons: readonly string[];
  readonly within: number;
  readonly cuts: readonly BacktestCut[];
}
