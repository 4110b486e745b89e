import { TcsurvError, type Warning } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { listed, percent, quoted, rounded, subsample } from "@tcsurv/core/support";
import type { CategoryEncoding, NumberEncoding } from "@tcsurv/dataset";
import {
  type ColumnTable,
  encodeWithNotes,
  looksNumeric,
  mostLevels,
  spelledLevel,
} from "@tcsurv/dataset/internal";
import type { SurvivedOptions } from "./cases.ts";
import { readAsAtFit } from "./later-file.ts";
import type { ModelState } from "./state.ts";

/** Of each part of a file, so many are looked at. */
const mostRows = 2000;
/** Fewer rows say little about a file, and each has its own note. */
const fewestRows = 20;
const mostExamples = 20;

/** Of one column: how many rows have a value at all, and how many have one that the fit never saw. */
interface Tally {
  readonly filled: number;
  readonly strange: number;
  /** Some of a category's unknown values. */
  readonly values: readonly string[];
}

/** Weighs a later file against the fit's as a whole, where notes on single rows would each seem slight. It may come in parts. */
export class Mismatch {
  private readonly state: ModelState;
  private rows = 0;
  private readonly tallies = new Map<string, Tally>();

  constructor(state: ModelState) {
    this.state = state;
  }

  /** Takes a whole file, and throws if it cannot be read as at the fit. */
  add(file: ColumnTable, reading: Pick<SurvivedOptions, "dateOrder">): this {
    const { error } = this.addPart(file, reading);
    if (error) throw error;
    return this;
  }

  addPart(part: ColumnTable, { dateOrder }: Pick<SurvivedOptions, "dateOrder">): this {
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
      const before = this.tallies.get(column.name) ?? { filled: 0, strange: 0, values: [] };
      const cells = unseen.map((row) => String(table.column(column.name).cell(row)).trim());
      this.tallies.set(column.name, {
        filled: before.filled + each * filled,
        strange: before.strange + each * strange.length,
        values: [...new Set([...before.values, ...cells])].slice(0, mostExamples),
      });
    }
    return this;
  }

  /** If most of a category's values so far are unknown to the model. A file may be sorted, so it stands only once every part is in. */
  get error(): TcsurvError | undefined {
    for (const column of this.state.encoding) {
      const tally = this.tallies.get(column.name);
      if (column.kind !== "category" || !tally || tally.strange < Math.max(fewestRows, tally.filled / 2))
        continue;
      const isAlike = tally.values.every(looksNumeric) === column.levels.every(looksNumeric);
      if (!(isAlike && expectsNewLevels(column, this.fitCases))) return unknownLevels(column, tally);
    }
    return undefined;
  }

  private get fitCases(): number {
    const { trainingRows, subjects = Infinity } = this.state.record();
    return Math.min(trainingRows, subjects);
  }

  get warnings(): Warning[] {
    const shareOf = ({ name }: NumberEncoding): number => (this.tallies.get(name)?.strange ?? 0) / this.rows;
    const outside = this.state.encoding
      .filter((column): column is NumberEncoding => column.kind !== "category")
      .filter((column) => shareOf(column) > 0.05 && shareOf(column) * this.rows >= fewestRows / 2)
      .filter((column) => {
        const { trend } = this.state.record();
        // A trend's dates are meant to be later. Of other values, about two in n lie outside the range of n, and hardly ever twelve.
        return column.name !== trend?.column && shareOf(column) > 12 / this.fitCases;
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

/**
 * Where the fit had many rare names, as of towns, it has learnt what to make of more. A few typing errors teach it nothing.
 * A model keeps no shares, but each pooled level had a case at least, and those beyond the most that are kept may have had many.
 */
function expectsNewLevels({ levels, pooled }: CategoryEncoding, cases: number): boolean {
  return pooled.length >= Math.max(10, 0.05 * cases) || Math.min(levels.length, pooled.length) >= mostLevels;
}

function unknownLevels(column: CategoryEncoding, { filled, strange, values }: Tally): TcsurvError {
  const { name, levels } = column;
  const known = levels.map((level) => quoted(spelledLevel(column, level)));
  return new TcsurvError(
    "bad-value",
    `Column ${quoted(name)} cannot be read as at the fit: ${percent(strange / filled, 0)} of its values are unknown to the model, such as ${listed(values.slice(0, 3).map(quoted))}, where the fit had ${listed(known, 4)}. Write them as the fit's file did; or, if they are really new, fit again with them or without this column.`,
    { columns: [name], values },
  );
}
