import type { Warning } from "@tcsurv/core";
import { counted, greatest, least } from "@tcsurv/core/support";
import { rowsWhere } from "../table/column.ts";

// A two-digit year is first read as one from 1969 to 2068. What is too late to be true is then a century earlier.

const century = 36_525 * 86_400_000;
/** A date that is only this much too late may be a slip, which is for the user to mend. */
const slip = century / 20;

const yearOf = (time: number): number => new Date(time).getUTCFullYear();

function centuryBefore(time: number): number {
  return new Date(time).setUTCFullYear(yearOf(time) - 100);
}

/**
 * A file may run on past its study's `end`. Its two centuries then meet at the widest gap between the starts, of those
 * that begin from then to the present. With no start by the `end`, all are of the earlier one.
 */
function latestRealStart(starts: Float64Array, end: number): number {
  const first = least(starts);
  let latest = end;
  let last = end;
  let widest = slip;
  for (const start of Float64Array.from([...starts, first + century]).sort()) {
    if (!(first <= end && start > last && last < Date.now())) continue;
    if (start - last > widest) {
      latest = last;
      widest = start - last;
    }
    last = start;
  }
  return latest;
}

/**
 * Moves back the starts that are too late for a study that ends at `end`, or after their own end, and then the later dates of those rows. The
 * first readings are the starts and the second the ends. The warning says what was assumed.
 */
export function settleCenturies(
  readings: readonly Float64Array[],
  isShort: (column: number, row: number) => unknown,
  end: number,
): Warning {
  const [starts, ends] = readings;
  const today = latestRealStart(starts, end);
  const isLate = (row: number): boolean =>
    starts[row] > today || (Boolean(isShort(1, row)) && starts[row] > ends[row] + slip);
  const late = rowsWhere(starts.length, (row) => isShort(0, row) && isLate(row));
  let earliest = least(starts.filter((start, row) => !Number.isNaN(start) && !isLate(row)));
  const moved: number[] = [];
  for (const row of late.sort((a, b) => starts[b] - starts[a])) {
    const start = centuryBefore(starts[row]);
    if (starts[row] <= today + slip && start < earliest - slip) continue;
    starts[row] = start;
    earliest = Math.min(earliest, start);
    moved.push(start);
  }
  for (const [j, dates] of readings.entries()) {
    if (j === 0 || dates.length !== starts.length) continue;
    for (const row of rowsWhere(dates.length, (at) => isShort(j, at) && dates[at] > today)) {
      if (!(centuryBefore(dates[row]) >= starts[row])) continue;
      dates[row] = centuryBefore(dates[row]);
      moved.push(dates[row]);
    }
  }
  const exception =
    moved.length > 0
      ? ` That would put ${counted(moved.length, "date")} after follow-up ended, so they were taken to be a century earlier, from ${yearOf(least(moved))} to ${yearOf(greatest(moved))}.`
      : "";
  return {
    code: "short-years",
    message: `Two-digit years were taken to come last in each date, and to lie from 1969 to 2068.${exception} If not, write them in full.`,
  };
}
