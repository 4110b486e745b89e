import type { Warning } from "@tcsurv/core";
import { listed, quoted } from "@tcsurv/core/support";
import { type Blueprint, type ColumnTable, endingsOf, isValue, keysOf } from "@tcsurv/dataset/internal";

/** Rows that show their own time and no event are cases that are still running, whose bound may be behind them. */
export function runningHint(blueprint: Blueprint, table: ColumnTable): Warning | undefined {
  const { time, start, subject } = blueprint.roles;
  const own = time ?? start;
  // A row of a history already counts from its own start.
  if (own === undefined || !table.has(own) || (subject !== undefined && start !== undefined))
    return undefined;
  if (!endingsOf(table, blueprint)?.statuses.includes(0)) return undefined;
  const value =
    time === undefined
      ? `with the date up to which they were event-free, or a column of the time since ${quoted(own)}`
      : quoted(time);
  return {
    code: "still-running",
    message: `Some rows show their own ${quoted(own)} and no event, and their bounds take no account of the time that they have already survived. To bound the time that remains, give \`survived\` ${value}.`,
  };
}

/** With one time for all, a subject's earlier rows are bounded from it too, by features that are out of date. */
export function earlierRowsHint(
  { roles: { subject } }: Blueprint,
  table: ColumnTable,
  survived: string | number,
): Warning | undefined {
  if (subject === undefined || !table.has(subject) || !isValue(table, survived)) return undefined;
  if (new Set(keysOf(table.column(subject))).size === table.length) return undefined;
  const message = `Each row was bounded from ${quoted(String(survived))} with its own features, so only a subject's latest row says how it stands. tcsurv forecast gives just those.`;
  return { code: "earlier-rows", message };
}

/** Times count from each case's start, and are often meant to count from today. */
export function forecastHint(times: Float64Array, survived: Float64Array | undefined): Warning | undefined {
  const passed = survived
    ? times.filter((time) => 2 * survived.filter((lasted) => lasted >= time).length > survived.length)
    : [];
  if (passed.length === 0) return undefined;
  const message = `Most rows are already past ${listed(Array.from(passed, String))}, since \`times\` count from each case's start. For the chance of the event in the next ${passed[0]}, use tcsurv forecast with \`within\`.`;
  return { code: "times-passed", message };
}
