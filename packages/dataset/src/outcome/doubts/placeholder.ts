import type { Warning } from "@tcsurv/core";
import { countAtMost, range } from "@tcsurv/core/numerics";
import { counted, quoted, rounded } from "@tcsurv/core/support";
import { type Column, rowsWhere } from "../../table/column.ts";

/** Such as 99, 9999, 999.9, 9998, 8888 and 7777. */
const isNines = (value: number): boolean => /^(9+\.?9*[789]|8{3,}|7{3,})$/.test(String(value));

/** A number among times that is probably a code. A common end of follow-up is none: other times come up to it. */
export function placeholderIn(times: Float64Array): number | undefined {
  const sorted = times.filter((time) => time >= 0).sort();
  const values = sorted.filter((value, i) => value !== sorted[i - 1]);
  const countAt = (k: number): number =>
    countAtMost(sorted, values[k]) - countAtMost(sorted, values[k - 1] ?? -1);
  return values.find((value, k) => {
    if (k < 5) return false;
    const isTop = k >= values.length - 3;
    const leap = value / values[k - 1];
    if (value < 99 || !Number.isInteger(100 * value) || !isNines(value))
      return isTop && leap > 20 && countAt(k) > 2;
    if (isTop && (leap > 3 || (leap > 1.2 && countAt(k) > 2))) return true;
    // Among real times on both sides, a code shows as a spike.
    const neighbours = [...range(21)]
      .map((i) => k + i - 10)
      .filter((j) => j !== k && j >= 0 && j < values.length);
    return value >= 999 && k < values.length - 1 && neighbours.every((j) => countAt(k) >= 8 * countAt(j));
  });
}

export function placeholderDoubt(
  column: Column,
  times: Float64Array,
  value: number,
  events: Float64Array,
): Warning {
  const rows = rowsWhere(times.length, (row) => times[row] === value);
  const usual = times.reduce((most, time) => (time < value && time > most ? time : most), 0);
  const remedy = rows.some((row) => events[row] === 1)
    ? "If it means unknown, list it in `missing`."
    : "If it means that there has been no event yet, give `studyEnd` or `lastSeen`; if unknown, list it in `missing`.";
  return {
    code: "placeholder",
    columns: [column.name],
    values: [String(value)],
    remedies: [{ missing: [value] }],
    message: `Column ${quoted(column.name)} has ${value} in ${counted(rows.length, "row")}, the first on ${column.locate(rows[0])}; the next value below is ${rounded(usual)}. It looks like a code, and taken as a time it makes the bounds too late. ${remedy}`,
  };
}
