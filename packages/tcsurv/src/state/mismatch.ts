import { TcsurvError, type Warning } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { listed, percent, quoted, rounded, subsample } from "@tcsurv/core/support";
import type { CategoryEncoding, NumberEncoding } from "@tcsurv/dataset";
import { type ColumnTable, encodeWithNotes, looksNumeric, spelledLevel } from "@tcsurv/dataset/internal";
import type { SurvivedOptions } from "./cases.ts";
import { readAsAtFit } from "./later-file.ts";
import type { ModelState } from "./state.ts";

/** Of each part of a file, so many are looked at. */
const mostRows = 2000;
/** Fewer rows say little about a file, and each has its own note. */
const fewestRows = 20;

/** Weighs a later file against the fit's as a whole, where notes on single rows would each seem slight. It may come in parts. */
export class Mismatch {
  private readonly state: ModelState;
  private rows = 0;
  /** For each column: how many rows have a value at all, and how many have one that the fit never saw. */
  private readonly tallies = new Map<string, { filled: number; strange: number }>();

  constructor(state: ModelState) {
    this.state = state;
  }

  /** Throws if most of a category's values so far are unknown to the model. */
  add(part: ColumnTable, { dateOrder }: Pick<SurvivedOptions, "dateOrder">): this {
    if (part.length === 0) return this;
    const { rows } = subsample({}, range(part.length), mostRows, "mismatch");
    const { table } = readAsAtFit(this.state, part.select(rows), { dateOrder });
    const each = part.length / rows.length;
    this.rows += part.length;
    for (const column of this.state.encoding) {
      let filled = rows.length;
      const unseen: number[] = [];
      const { values, columns } = encodeWithNotes([column], table, (row, _, code) => {
        if (code === "missing") filled--;
        if (code === "unseen-level") unseen.push(row);
      });
      const strange =
        column.kind === "category"
          ? unseen
          : range(rows.length).filter(
              (row) => values[row * columns] < column.min || values[row * columns] > column.max,
            );
      const before = this.tallies.get(column.name) ?? { filled: 0, strange: 0 };
      const tally = {
        filled: before.filled + each * filled,
        strange: before.strange + each * strange.length,
      };
      this.tallies.set(column.name, tally);
      if (column.kind === "category" && tally.strange >= Math.max(fewestRows, tally.filled / 2))
        refuseUnknownLevels(column, table.select(Int32Array.from(unseen)), tally.strange / tally.filled);
    }
    return this;
  }

  get warnings(): Warning[] {
    const shareOf = ({ name }: NumberEncoding): number => (this.tallies.get(name)?.strange ?? 0) / this.rows;
    const outside = this.state.encoding
      .filter((column): column is NumberEncoding => column.kind !== "category")
      .filter((column) => shareOf(column) > 0.05 && shareOf(column) * this.rows >= fewestRows / 2)
      .filter((column) => {
        const { trainingRows, subjects = Infinity, trend } = this.state.record();
        // A trend's dates are meant to be later. Of other values, about two in n lie outside the range of n, and hardly ever twelve.
        return column.name !== trend?.column && shareOf(column) > 12 / Math.min(trainingRows, subjects);
      });
    if (outside.length === 0) return [];
    const places = outside.map(
      (column) =>
        `${percent(shareOf(column), 0)} in ${quoted(column.name)} (${rounded(column.min)} to ${rounded(column.max)})`,
    );
    return [
      {
        code: "out-of-range",
        columns: outside.map(({ name }) => name),
        message: `Many rows lie outside the range that the fit saw: ${listed(places)}. The promise is for cases like the fit's, and may not hold for this file. Check the units, or fit again with such cases.`,
      },
    ];
  }
}

function refuseUnknownLevels(column: CategoryEncoding, unseen: ColumnTable, share: number): void {
  const { name, levels, pooled } = column;
  const cells = Array.from(range(unseen.length), (row) => String(unseen.column(name).cell(row)).trim());
  const values = [...new Set(cells)].slice(0, 20);
  // Where the fit had many rare names, as of towns, it has learnt what to make of more.
  if (
    values.length === 0 ||
    (pooled.length >= 5 && values.every(looksNumeric) === levels.every(looksNumeric))
  )
    return;
  const known = levels.map((level) => quoted(spelledLevel(column, level)));
  throw new TcsurvError(
    "bad-value",
    `Column ${quoted(name)} cannot be read as at the fit: ${percent(share, 0)} of its values are unknown to the model, such as ${listed(values.slice(0, 3).map(quoted))}, where the fit had ${listed(known, 4)}. Write them as the fit's file did; or, if they are really new, fit again with them or without this column.`,
    { columns: [name], values },
  );
}
