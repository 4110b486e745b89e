import type { Row, Table } from "tcsurv/browser";

/** What the page needs to know of a column. */
export interface ColumnSketch {
  readonly name: string;
  /** Its distinct values, if they are few. */
  readonly levels: readonly string[];
}

export interface Sketch {
  readonly rows: number;
  readonly columns: readonly ColumnSketch[];
  /** A guess at the outcome's columns, for the user to confirm. */
  readonly proposal: Partial<Record<"time" | "start" | "end" | "entry" | "event", string>>;
}

const mostLevels = 12;
const names = {
  time: /time|duration|tenure|days|weeks|months|years|hours|cycles|miles|aval|follow|surv|dauer|zeit|tage/i,
  event:
    /event|status|state|died|death|dead|fail|churn|relapse|recur|cens|cnsr|cancel|observed|outcome|cause/i,
  start: /start|begin|join|enrol|enter|entry|first|from|install|sign|open|diag/i,
  end: /end|stop|left|exit|last|cancel|churn|close|^to$/i,
};

/** A name that fits counts for most; a column whose values cannot serve is never proposed. */
export function sketchOf(table: Table): Sketch {
  const sample = [...table.slice(0, 5000)];
  const all = table.names.filter(Boolean);
  const valuesOf = (name: string): NonNullable<Row[string]>[] => sample.flatMap((row) => row[name] ?? []);
  const distinct = new Map(all.map((name) => [name, new Set(valuesOf(name).map(String))]));
  const countOf = (name: string): number => distinct.get(name)?.size ?? 0;
  const mostly = (name: string, test: (value: string | number) => boolean): boolean =>
    valuesOf(name).filter(test).length > 0.9 * valuesOf(name).length;
  const named = (role: keyof typeof names, among: readonly string[]): string | undefined =>
    among.find((name) => names[role].test(name));

  const dates = all.filter((name) =>
    mostly(name, (value) => /^\d{1,4}[-/.]\w{1,9}[-/.]\d{2,4}/.test(String(value))),
  );
  const amounts = all.filter(
    (name) => countOf(name) > 2 && mostly(name, (value) => /^\d[\d.]*\+?$/.test(String(value))),
  );
  const codes = all.filter((name) => countOf(name) <= 5 && !dates.includes(name));
  const event =
    named("event", codes) ?? codes.findLast((name) => countOf(name) === 2 && distinct.get(name)?.has("0"));
  const time = named(
    "time",
    amounts.filter((name) => name !== event),
  );

  const clock = dates.length >= 2 ? dates : amounts;
  const start = named("start", clock) ?? dates[0];
  const end =
    named(
      "end",
      clock.filter((name) => name !== start),
    ) ?? dates.find((name) => name !== start);
  // Numbers such as the ages at entry and at exit are on a clock that began earlier.
  const isDelayed = dates.length < 2 && /entry/i.test(start ?? "");
  const span = isDelayed ? { time: end, entry: start } : { start, end };
  // With open ends, only the cases that had the event have an end.
  const hasOpenEnds = end !== undefined && valuesOf(end).length < sample.length;
  return {
    rows: table.length,
    columns: all.map((name) => ({
      name,
      levels: countOf(name) <= mostLevels ? [...(distinct.get(name) ?? [])].sort() : [],
    })),
    proposal:
      !time && start && end
        ? { ...span, event: named("event", codes) ?? (hasOpenEnds ? end : event) }
        : { time, event },
  };
}
