import type { Warning } from "@tcsurv/core";
import { gather } from "@tcsurv/core/numerics";
import { type CaseData, selectCases } from "@tcsurv/core/support";
import type { TimeUnit } from "../cells/durations.ts";
import type { ColumnTable } from "../table/table.ts";
import type { OutcomeOptions } from "./options.ts";

export interface Outcomes {
  /** The rows that have an outcome. */
  readonly table: ColumnTable;
  /** One for each of them, without features, on the file's clock. */
  readonly data: CaseData;
  /** With `subject`: how many there are, how many of them had the event, and the time between regular snapshots. */
  readonly histories?: {
    readonly subjects: number;
    readonly events: number;
    readonly period?: number;
    readonly areSnapshots?: boolean;
  };
  readonly counts?: Float64Array;
  /** With `start` and `end`: when each row's case began, in the unit of its time. */
  readonly starts?: Float64Array;
  /** With `asOf`: that date, on the same calendar. */
  readonly asOf?: number;
  /** With `subject`: when each row's own stretch of its history ends. */
  readonly ends?: Float64Array;
  /** With `lastWell`: that time since each row's start, or NaN. */
  readonly lastWell?: Float64Array;
  /** Once events are dated at checks: the usual time between those, and the times as the file has them. */
  readonly checks?: { readonly gap: number; readonly recorded: Float64Array };
  /** Undefined unless the cells show it. */
  readonly unit?: TimeUnit;
  /** As given or as the dates showed, if it matters. */
  readonly dateOrder?: OutcomeOptions["dateOrder"];
  readonly options: OutcomeOptions;
  /** The names of the columns that were used. */
  readonly used: readonly string[];
  readonly warnings: Warning[];
}

export function selectOutcomes(outcomes: Outcomes, rows: Int32Array): Outcomes {
  const { table, data, counts, starts, ends, lastWell } = outcomes;
  if (rows.length === table.length) return outcomes;
  return {
    ...outcomes,
    table: table.select(rows),
    data: selectCases(data, rows),
    counts: counts && gather(counts, rows),
    starts: starts && gather(starts, rows),
    ends: ends && gather(ends, rows),
    lastWell: lastWell && gather(lastWell, rows),
  };
}
