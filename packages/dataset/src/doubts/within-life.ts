import { gather, range } from "@tcsurv/core/numerics";
import { quantile } from "@tcsurv/core/support";
import { datesIn } from "../outcome/dated.ts";
import { standInsOf } from "../outcome/open-ends.ts";
import { ifReadable } from "../study/endings.ts";
import type { StudyData } from "../study/study.ts";
import { type Column, holdsDates, selectCells, withMissing } from "../table/column.ts";
import { type Containment, containmentTest } from "./never-passes.ts";
import type { Observed } from "./suspect.ts";

/** A column that says when something happened during a life: an entry, a later treatment or another endpoint. */
export interface TimeWithinLife extends Containment {
  readonly name: string;
  /** On the sampled rows: the time from the start, or from any entry, in the column's unit. */
  readonly values: Float64Array;
  readonly isAlwaysFilled: boolean;
  /** Whether the study has no entry yet, and this could be it. */
  readonly mayBeEntry: boolean;
  /** Whether it also comes well before the ends, as an entry does and a last payment does not. */
  readonly mayMoveCurve: boolean;
  /** If `entry` can take the column as it is written: each of the study's rows' entry, NaN if it is missing and Infinity if it is impossible. */
  readonly entries?: () => Float64Array;
}

/** One way to put a column's values on the rows' clock. */
interface Reading {
  readonly values: Float64Array;
  /** Whether `entry` would read it so. */
  readonly isOnClock: boolean;
}

/** Reading dates is slow, and a file seldom has more that matter. */
const mostDateColumns = 12;

function withoutNever(column: Column, rows: Int32Array): Column {
  const cells = selectCells(column, rows);
  return withMissing(cells, standInsOf(cells));
}

/** The first cell of text may be a "never" that looks like no date. */
const holdsSomeDates = (column: Column): boolean =>
  holdsDates(column) ||
  (column.numbers().isText.includes(1) &&
    holdsDates(withoutNever(column, range(Math.min(200, column.length)))));

/** A date that every case has, as a start or an entry, may still have gone unrecorded for some. */
const isMostlyFilled = (values: Float64Array): boolean =>
  values.filter(Number.isNaN).length <= 0.25 * values.length;

/** Among all the columns that have no role, since one that is no feature may still show up another. `ends` are those of all the study's rows, before any cut. */
export function timesWithinLife(
  study: StudyData,
  rows: Int32Array,
  sample: Observed,
  ends: Float64Array,
): TimeWithinLife[] {
  const { table, used, subjects, origins, blueprint } = study;
  const test = containmentTest(sample);
  const free = table.columns.filter(({ name }) => name && !used.includes(name));
  const dated = free.filter(holdsSomeDates).slice(0, mostDateColumns);
  const datesOf = (column: Column, some: Int32Array): Float64Array | undefined => {
    const found = ifReadable(() => datesIn(withoutNever(column, some), blueprint.dateOrder));
    return !origins || found?.unit === blueprint.unit ? found?.dates : undefined;
  };
  const dates = new Map(dated.map((column) => [column, datesOf(column, rows)]));
  // Without a calendar, any date that most rows have may be the start.
  const starts = origins
    ? [gather(origins, rows)]
    : [...dates.values()]
        .flatMap((some) => (some && isMostlyFilled(some) ? [some] : []))
        .sort((a, b) => Number(a.some(Number.isNaN)) - Number(b.some(Number.isNaN)))
        .slice(0, 3);
  const since = (values: Float64Array, from: Float64Array): Float64Array =>
    values.map((value, i) => value - from[i]);

  const readingsOf = (column: Column): Reading[] => {
    const own = dates.get(column);
    if (own) return starts.map((start) => ({ values: since(own, start), isOnClock: origins !== undefined }));
    const { values: all, isText } = column.numbers();
    if (isText.includes(1) && !all.some(Number.isFinite)) return [];
    const values = gather(all, rows);
    const onCalendar = origins ? [since(values, starts[0])] : [];
    return [
      ...onCalendar.map((ages) => ({ values: ages, isOnClock: true })),
      { values, isOnClock: !origins && !isText.includes(1) },
    ];
  };
  const entered = sample.entry;
  /** A time may count from the start or from the entry. */
  const sinceEntry = (reading: Reading): Reading[] =>
    entered
      ? [{ ...reading, values: since(reading.values, entered) }, ...(subjects ? [] : [reading])]
      : [reading];

  return free.flatMap((column) => {
    for (const { values, isOnClock } of readingsOf(column).flatMap(sinceEntry)) {
      const found = test(values);
      if (!found) continue;
      const isAlwaysFilled = !values.some(Number.isNaN);
      const isBefore = (value: number, i: number): boolean => value / found.ratio < 0.98 * sample.time[i];
      const mayBeEntry =
        !entered &&
        !found.isEqual &&
        values.filter((value, i) => !(isBefore(value, i) || Number.isNaN(value))).length <
          0.5 * values.length;
      const entries = (): Float64Array => {
        const own = (dates.has(column) && datesOf(column, range(table.length))) || column.numbers().values;
        return own.map((value, row) => {
          const entry = origins ? Math.max(0, value - origins[row]) : value;
          return entry >= 0 && entry <= ends[row] * (1 + 1e-9)
            ? entry
            : Number.isNaN(entry)
              ? entry
              : Infinity;
        });
      };
      const isEntry = mayBeEntry && isOnClock && found.ratio === 1;
      const mayMoveCurve = isEntry && isMostlyFilled(values) && isWellBeforeEnds(values, sample.time);
      return {
        ...found,
        name: column.name,
        values,
        isAlwaysFilled,
        mayBeEntry,
        mayMoveCurve,
        entries: isEntry && isAlwaysFilled && !found.isRounded ? entries : undefined,
      };
    }
    return [];
  });
}

function isWellBeforeEnds(values: Float64Array, time: Float64Array): boolean {
  const times = time.toSorted();
  const known = (some: Float64Array): Float64Array => some.filter((value) => !Number.isNaN(value)).sort();
  const gaps = known(time.map((end, i) => end - values[i]));
  const spread = quantile(times, 0.75) - quantile(times, 0.25);
  return quantile(gaps, 0.5) > 0.2 * spread && quantile(known(values), 0.75) > 0.1 * spread;
}
