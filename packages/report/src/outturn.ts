import type { Coverage } from "@tcsurv/metrics";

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

/** What a model said on a date, and what happened next. */
export interface Outturn {
  /** How the bounds did, for the cases that began afterwards and for those that were running. Null if there were none. */
  readonly newCases: BacktestCoverage | null;
  readonly running: BacktestCoverage | null;
  /** `seen` allows for the cases that were lost within the period. */
  readonly forecast: ForecastTotal & { readonly seen: number };
  /** The share of the expected events that follow-up could show. */
  readonly followed?: number;
  /** The share of the events that came from the tenth of the running cases that were most at risk. Absent if there were few. */
  readonly topTenth?: number;
  /** The same for each of the model's own groups, which are `promised`, and for each value of any column `by`. */
  readonly groups?: readonly (Omit<Outturn, "groups"> & {
    readonly column: string;
    readonly name: string;
    readonly promised: boolean;
  })[];
}

/** How the bounds that were given on a past date did. The estimate is kept within the bracket. */
export interface BacktestCoverage extends Coverage {
  /** The share of bounds that follow-up has hardly reached, for which the estimate takes the model's word. */
  readonly unverifiable: number;
  /** The share of cases that were promised nothing beyond the time that they had lasted. */
  readonly unbounded?: number;
}
