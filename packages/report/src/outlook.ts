import type { Coverage } from "@tcsurv/metrics";
import type { FitSummary, Verdict } from "./results.ts";

/** How many events to expect. The limits hold 1 − α of counts. With weights, each event counts by its own. */
export interface ForecastTotal {
  readonly within: number;
  /** Absent for all the cases together. */
  readonly group?: string;
  readonly running: number;
  readonly expected: number;
  readonly lower: number;
  readonly upper: number;
  /** The share of `expected` that comes from ages that too few of the fit's rows reached. */
  readonly extrapolated: number;
}

/** What is to come for one running case. */
export interface ForecastCase {
  /** Its index among the rows that were given. */
  readonly row: number;
  readonly survived: number;
  /** Of the event within each of the periods. */
  readonly chances: readonly number[];
  /** As `predict` gives them, and the bound as a date if the file has dates. */
  readonly lowerBound: number;
  readonly remaining: number;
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
  /** The running ones. */
  readonly cases: readonly ForecastCase[];
}

/** A model that was fitted as of one date, and what happened next. */
export interface BacktestCut {
  readonly date: string;
  /** What it was fitted on. */
  readonly rows: number;
  readonly events: number;
  /** How the bounds did, for the cases that began before the next date and for those that were running. Null if there were none. */
  readonly newCases: BacktestCoverage | null;
  readonly running: BacktestCoverage | null;
  /** `seen` allows for the cases that were lost within the period. */
  readonly forecast: ForecastTotal & { readonly seen: number };
  /** The share of the expected events that follow-up could show. */
  readonly followed?: number;
}

/** How the bounds that were given on a past date did. */
export interface BacktestCoverage extends Coverage {
  /** The share of bounds that follow-up has hardly reached, for which the estimate takes the model's word. */
  readonly unverifiable: number;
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
