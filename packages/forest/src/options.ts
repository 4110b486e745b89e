import type { LearnerOptions } from "@tcsurv/core";

/** The defaults given here are those of `forest`. */
export interface ForestOptions extends LearnerOptions {
  /** By default 300, or 150 above 2,000 rows, where each tree is steadier. */
  readonly trees?: number;
  /** The fewest rows in a leaf. By default half the square root of `rowsPerTree`, and at least 3. */
  readonly leafSize?: number;
  /** Features tried at each split. By default the square root of their number, rounded up. */
  readonly featuresPerSplit?: number;
  /** Rows drawn, without replacement, for each tree. By default n^0.8 of the n rows, and at most 10,000. */
  readonly rowsPerTree?: number;
  /**
   * The log-rank χ² that a split must exceed, so that trees stop where only noise is left. By default
   * `rowsPerTree` / 50 and at most 5, since a small tree cannot show even a real effect strongly.
   */
  readonly minScore?: number;
  /** In a stack, use out-of-bag curves in place of one refit for each fold. @default true */
  readonly outOfBag?: boolean;
}
