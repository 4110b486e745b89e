import { TcsurvError, type Warning } from "@tcsurv/core";
import { quoted } from "@tcsurv/core/support";
import { type ColumnTable, runningRows } from "@tcsurv/dataset/internal";
import type { TcsurvModel } from "../model/model.ts";

/** Rows that show their own time and no event are cases that are still running, whose bound may be behind them. */
export function runningHint({ summary: { outcome } }: TcsurvModel, table: ColumnTable): Warning | undefined {
  const { time, start, subject } = outcome;
  const own = time ?? start;
  // A row of a history already counts from its own start.
  if (own === undefined || !table.has(own) || (subject !== undefined && start !== undefined))
    return undefined;
  try {
    if (runningRows(table, outcome) === 0) return undefined;
  } catch (error) {
    // Predictions need no outcome, so one that cannot be read is no fault.
    if (error instanceof TcsurvError) return undefined;
    throw error;
  }
  const value =
    time === undefined
      ? `with the date up to which they have lasted, or a column of the time since ${quoted(own)}`
      : quoted(time);
  return {
    code: "still-running",
    message: `Some rows show their own ${quoted(own)} and no event, and their bounds take no account of how long they have lasted. For how much longer they will, give \`survived\` ${value}.`,
  };
}
