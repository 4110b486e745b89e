import { groupRows, range } from "@tcsurv/core/numerics";
import { isMissingNumber, keyOf } from "../cells/cells.ts";
import { looksLikeDate, readMonth } from "../cells/dates.ts";
import { type Column, holdsDates, keysOf } from "../table/column.ts";
import type { ColumnTable } from "../table/table.ts";
import type { OutcomeOptions } from "./options.ts";

/** What a row stands for. */
export type Layout =
  /** One case, or a number of like ones. */
  | { readonly kind: "single" }
  /** The events and the censored cases at one time. */
  | { readonly kind: "lifeTable" }
  /** A subject from `start` to `end`. */
  | { readonly kind: "intervals" }
  /** A subject from its visit to the next, with the subject's own outcome. */
  | { readonly kind: "visits" }
  /** A subject since its row before. */
  | {
      readonly kind: "snapshots";
      /** Whether `time` is a date. A subject then begins one `lead` before its first row. */
      readonly isTimeADate?: boolean;
      /** The usual time between rows. */
      readonly lead?: number;
      /** The same, if nearly all are that far apart. */
      readonly period?: number;
    };

export const isHistory = ({ kind }: Layout): boolean => kind !== "single" && kind !== "lifeTable";

/** What the roles cannot show. A fit finds it in its rows, and a saved model keeps it. */
interface LayoutSigns {
  /** Whether each subject's rows all give its own start. */
  repeatsStart(): boolean;
  isTimeADate(): boolean;
}

/** The one place where a layout is decided. */
export function layoutOf(
  { censoredCount, subject, visit, time }: OutcomeOptions,
  signs: LayoutSigns,
): Layout {
  if (censoredCount !== undefined) return { kind: "lifeTable" };
  if (subject === undefined) return { kind: "single" };
  if (visit !== undefined) return { kind: "visits" };
  if (time !== undefined) return { kind: "snapshots", isTimeADate: signs.isTimeADate() };
  return { kind: signs.repeatsStart() ? "snapshots" : "intervals" };
}

/** A later file has the `fitted` layout, unless its own rows show another. */
export function layoutIn(table: ColumnTable, roles: OutcomeOptions, fitted?: Layout): Layout {
  const { subject = "", start = "", time = "" } = roles;
  const snapshots = fitted?.kind === "snapshots" ? fitted : undefined;
  const own = layoutOf(roles, {
    isTimeADate: () => isOfDates(table.column(time), snapshots?.isTimeADate ? 1 : 2),
    repeatsStart() {
      const starts = keysOf(table.column(start));
      const histories = Array.from(groupRows(keysOf(table.column(subject))).values(), (rows) =>
        rows.flatMap((row) => starts[row] ?? []),
      );
      return histories.some(({ length }) => length > 1)
        ? histories.every((keys) => keys.every((key) => key === keys[0]))
        : snapshots !== undefined;
    },
  });
  return own.kind === "snapshots" && snapshots && !own.isTimeADate === !snapshots.isTimeADate
    ? snapshots
    : own;
}

/** Chance would not make a whole column of numbers, such as 202401 or 20240131, pass for months or days. */
function isOfDates(column: Column, fewestValues: number): boolean {
  if (holdsDates(column)) return true;
  const cells = [...new Set(Array.from(range(Math.min(column.length, 2000)), column.cell))].filter(
    (cell) => !isMissingNumber(keyOf(cell)),
  );
  return (
    cells.length >= fewestValues && (cells.every((cell) => readMonth(cell) > 0) || cells.every(looksLikeDate))
  );
}
