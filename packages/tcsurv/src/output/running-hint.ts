import type { Warning } from "@tcsurv/core";
import { listed, quoted } from "@tcsurv/core/support";
import { type ColumnTable, endingsOf, ifReadable } from "@tcsurv/dataset/internal";
import type { TcsurvModel } from "../model/model.ts";

/** Rows that show their own time and no event are cases that are still running, whose bound may be behind them. */
export function runningHint({ summary: { outcome } }: TcsurvModel, table: ColumnTable): Warning | undefined {
  const { time, start, subject } = outcome;
  const own = time ?? start;
  // A row of a history already counts from its own start.
  if (own === undefined || !table.has(own) || (subject !== undefined && start !== undefined))
    return undefined;
  if (!ifReadable(() => endingsOf(table, outcome).includes(0))) return undefined;
  const value =
    time === undefined
      ? `with the date up to which they have lasted, or a column of the time since ${quoted(own)}`
      : quoted(time);
  return {
    code: "still-running",
    message: `Some rows show their own ${quoted(own)} and no event, and their bounds take no account of how long they have lasted. For how much longer they will, give \`survived\` ${value}.`,
  };
}

/** Times count from each case's start, and are often meant to count from today. */
export function forecastHint(times: Float64Array, survived: Float64Array | undefined): Warning | undefined {
  const passed = survived
    ? times.filter((time) => 2 * survived.filter((lasted) => lasted >= time).length > survived.length)
    : [];
  if (passed.length === 0) return undefined;
  const message = `Most rows have already lasted ${listed(Array.from(passed, String))}, since \`times\` count from each case's start. For the chance of ending in the next ${passed[0]}, use tcsurv forecast with \`within\`.`;
  return { code: "times-passed", message };
}
