import type { DateOrder } from "../cells/dates.ts";
import type { TimeUnit } from "../cells/durations.ts";

/** Several columns read on one scale, so that they can be subtracted. */
export interface TimeScale {
  /** One for each column, NaN where a cell has no value. */
  readonly readings: readonly Float64Array[];
  /** Undefined unless the cells show it. */
  readonly unit?: TimeUnit;
  /** Only if some date depends on it. */
  readonly dateOrder?: DateOrder;
  /** How much of the scale makes one unit. */
  readonly tick: number;
  /** Rows whose end is a stand-in for "not yet", such as 9999-12-31. Their reading is NaN. */
  readonly open: readonly number[];
  /** Rows whose time is marked as censored, as in 730+. */
  readonly marked: readonly number[];
}
