import type { Remedy } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { isMissing, keyOf } from "../cells/cells.ts";
import { looksLikeDate, readDate } from "../cells/dates.ts";
import { looksNumeric } from "../cells/numbers.ts";
import { vocabulary, wordsOf } from "../cells/words.ts";
import type { ColumnTable } from "../table/table.ts";
import { rankCorrelation } from "./doubts/ranks.ts";

const names = {
  time: /time|duration|tenure|days|weeks|months|years|hours|cycles|miles|aval|follow|surv|dauer|zeit|tage|^(hour|day|week|month|cycle)$/i,
  event:
    /event|status|state|died|death|dead|fail|churn|relapse|recur|cens|cnsr|cancel|observed|outcome|cause/i,
  start: /start|begin|join|enrol|enter|entry|first|from|install|sign|open|diag/i,
  end: /end|stop|left|exit|last|cancel|churn|close|^to$/i,
};
/** An age or a birth is nearly always a feature, though it is named like a time or a start. */
const ofBirth = vocabulary("age alter birth birthday birthdate born dob geburt geburtsdatum geboren");
const isOfBirth = ({ name }: Candidate): boolean => wordsOf(name).some((word) => ofBirth.has(word));

interface Candidate {
  readonly name: string;
  readonly cells: readonly string[];
  readonly values: ReadonlySet<string>;
  readonly hasGaps: boolean;
}

/** Whether a length of time rises with the span between two dates, as the time of the same outcome would. */
function followsSpan(time: Candidate, start: Candidate, end: Candidate): boolean {
  const lengths = time.cells.map((cell) => Number.parseFloat(cell.replace(",", ".")));
  return (["dmy", "mdy"] as const).some((order) => {
    const dateOf = (cell: string): number => readDate(cell)?.[order] ?? Number.NaN;
    const spans = end.cells.map((cell, row) => dateOf(cell) - dateOf(start.cells[row]));
    const rows = range(spans.length).filter((row) => !Number.isNaN(spans[row] + lengths[row]));
    const known = (values: readonly number[]): Float64Array => Float64Array.from(rows, (row) => values[row]);
    return rankCorrelation(known(lengths), known(spans)) > 0.8;
  });
}

/**
 * A guess at the outcome's columns, for the user to confirm; it is never acted on. A name that fits counts for most,
 * and a column whose values cannot serve is never proposed.
 */
export function proposedOutcome(table: ColumnTable): Remedy[] {
  const columns = table
    .select(range(Math.min(table.length, 5000)))
    .columns.filter(({ name }) => name)
    .map((column): Candidate => {
      const cells = Array.from(range(column.length), (row) => keyOf(column.cell(row)));
      const present = cells.filter((cell) => !isMissing(cell));
      return { name: column.name, cells, values: new Set(present), hasGaps: present.length < cells.length };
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
  const time = named(
    "time",
    amounts.filter((column) => !isOfBirth(column)),
    event,
  );
  const moments = dates.filter((column) => !isOfBirth(column));
  const isDated = moments.length >= 2;
  const clock = isDated ? moments : amounts;
  const start = named("start", clock) ?? moments.find(({ name }) => !names.end.test(name)) ?? moments[0];
  const end = named("end", clock, start) ?? moments.find((column) => column !== start);
  // A term of contract is named like a time too.
  const isBesideDates = time && isDated && end && names.end.test(end.name) && !followsSpan(time, start, end);
  if ((time && !isBesideDates) || !start || !end)
    return time || event ? [{ time: time?.name ?? null, event: event?.name ?? null }] : [];
  // Numbers such as the ages at entry and at exit are on a clock that began earlier.
  const isDelayed = !isDated && /entry/i.test(start.name);
  const span = isDelayed ? { time: end.name, entry: start.name } : { start: start.name, end: end.name };
  // With open ends, only the cases that had the event have an end.
  return [{ ...span, event: (named("event", codes) ?? (end.hasGaps ? end : event))?.name ?? null }];
}
