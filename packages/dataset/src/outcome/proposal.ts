import type { Remedy } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { isMissing, keyOf } from "../cells/cells.ts";
import { looksLikeDate } from "../cells/dates.ts";
import { looksNumeric } from "../cells/numbers.ts";
import type { ColumnTable } from "../table/table.ts";

const names = {
  time: /time|duration|tenure|days|weeks|months|years|hours|cycles|miles|aval|follow|surv|dauer|zeit|tage/i,
  event:
    /event|status|state|died|death|dead|fail|churn|relapse|recur|cens|cnsr|cancel|observed|outcome|cause/i,
  start: /start|begin|join|enrol|enter|entry|first|from|install|sign|open|diag/i,
  end: /end|stop|left|exit|last|cancel|churn|close|^to$/i,
};

/**
 * A guess at the outcome's columns, for the user to confirm; it is never acted on. A name that fits counts for most,
 * and a column whose values cannot serve is never proposed.
 */
export function proposedOutcome(table: ColumnTable): Remedy[] {
  const columns = table
    .select(range(Math.min(table.length, 5000)))
    .columns.filter(({ name }) => name)
    .map((column) => {
      const cells = Array.from(range(column.length), (row) => keyOf(column.cell(row)));
      const present = cells.filter((cell) => !isMissing(cell));
      return { name: column.name, values: new Set(present), hasGaps: present.length < cells.length };
    });
  const holding = (test: (value: string) => boolean): typeof columns =>
    columns.filter(
      ({ values }) => [...values].slice(0, 50).filter(test).length > 0.9 * Math.min(50, values.size),
    );
  const named = (
    role: keyof typeof names,
    among: typeof columns,
    taken?: object,
  ): (typeof columns)[number] | undefined =>
    among.find((column) => column !== taken && names[role].test(column.name));

  const dates = holding(looksLikeDate);
  const amounts = holding((value) => looksNumeric(value.replace(/\+$/, ""))).filter(
    ({ values }) => values.size > 2,
  );
  const codes = columns.filter((column) => column.values.size <= 5 && !dates.includes(column));
  const event = named("event", codes) ?? codes.findLast(({ values }) => values.size === 2 && values.has("0"));
  const time = named("time", amounts, event);
  const clock = dates.length >= 2 ? dates : amounts;
  const start = named("start", clock) ?? dates[0];
  const end = named("end", clock, start) ?? dates.find((column) => column !== start);
  if (time || !start || !end)
    return time || event ? [{ time: time?.name ?? null, event: event?.name ?? null }] : [];
  // Numbers such as the ages at entry and at exit are on a clock that began earlier.
  const isDelayed = dates.length < 2 && /entry/i.test(start.name);
  const span = isDelayed ? { time: end.name, entry: start.name } : { start: start.name, end: end.name };
  // With open ends, only the cases that had the event have an end.
  return [{ ...span, event: (named("event", codes) ?? (end.hasGaps ? end : event))?.name ?? null }];
}
