import type { Warning } from "@tcsurv/core";
import type { FitSummary } from "./results.ts";

/** A score, and how it differs from the first candidate's on the same rows. */
export interface PairedScore {
  readonly estimate: number;
  readonly difference: number;
  /** Of the difference. It takes the fitted curves as given. */
  readonly standardError: number;
}

/** How one candidate did, on rows that its curves had not seen. */
export interface CandidateScores {
  readonly name: string;
  /** The integrated Brier score: lower is better. Every candidate is scored with the same censoring weights. */
  readonly brier: PairedScore;
  /** Harrell's: higher is better. */
  readonly concordance: PairedScore;
  /** The held-out loss of its censoring curve: lower is better, among candidates with the same `loss`. */
  readonly censoringRisk: number | null;
  /** Its own estimate of the coverage of its bounds. */
  readonly coverage: number;
  /** Counted from any entry. */
  readonly medianBound: number;
  readonly warnings: readonly Warning[];
}

/** Several candidates that were fitted on the same folds, as plain data. */
export interface Comparison extends Pick<FitSummary, "promise" | "outcome" | "unit" | "doubts"> {
  /** In the order given, after any `reference`. */
  readonly candidates: readonly CandidateScores[];
  /** About the comparison itself. Each candidate has those of its own fit. */
  readonly warnings?: readonly Warning[];
}
