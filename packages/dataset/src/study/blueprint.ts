import type { DateOrder } from "../cells/dates.ts";
import type { DecimalMark } from "../cells/numbers.ts";
import type { Layout } from "../outcome/layout.ts";
import type { OutcomeOptions } from "../outcome/options.ts";

/** How a study is written. It is settled once, at the fit, and every later file is read by it. */
export interface Blueprint {
  readonly roles: OutcomeOptions;
  readonly layout: Layout;
  /** Undefined unless the cells show it. */
  readonly unit?: string;
  /** In a dated file: the first start and the last end, in its unit of time. */
  readonly calendar?: readonly [first: number, last: number];
  /** With events that are found at checks: the usual time between those. */
  readonly checkGap?: number;
  /** For a model that takes an entry though its files name none: each of their cases enters at its start. */
  readonly entersAtStart?: boolean;
  /** The notation, where any cell depended on it. A later file is read by its own evidence first, and then by these. */
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
}

/** At a fit there are only the roles, and the rows settle the rest. */
export type BlueprintSoFar = Pick<Blueprint, "roles"> & Partial<Blueprint>;

/** The column that places a case on the calendar, if the file has one. */
export function originColumnOf({ roles, layout }: Pick<Blueprint, "roles" | "layout">): string | undefined {
  return layout.kind === "snapshots" && layout.isTimeADate ? roles.time : roles.start;
}
