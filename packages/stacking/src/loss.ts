export interface Blend {
  readonly weights: Float64Array;
  /** Each learner's held-out loss, and the stack's. Null if there was no cross-validation. */
  readonly losses: readonly (number | null)[];
  readonly loss: number | null;
}

/** Takes in held-out curves a fold at a time, and then chooses the weights of both sides. */
export interface Loss {
  /** For each side, the times at which it reads the curves. */
  readonly grids: readonly Float64Array[];
  /**
   * Each learner's curves for the scored rows from `start` to `end`, on its grid and then at the row's own time.
   * There are none for a learner that failed.
   */
  add(side: number, start: number, end: number, curves: readonly (Float64Array | undefined)[]): void;
  /** Among the learners that have not failed, and on every fold but the one with this index. */
  minimise(withoutFold?: number): { blends: Blend[]; settled: boolean };
}
