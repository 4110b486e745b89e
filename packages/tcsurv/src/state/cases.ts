import type { EntryRange, NewCases } from "@tcsurv/calibration/internal";
import { TcsurvError } from "@tcsurv/core";
import { fields } from "@tcsurv/core/contracts";
import { type Entries, quoted } from "@tcsurv/core/support";
import {
  type ColumnTable,
  encodeWithNotes,
  readEntries,
  readSurvived,
  tableOf,
} from "@tcsurv/dataset/internal";
import type { Rows } from "@tcsurv/table";
import * as v from "valibot";
import { type Grouping, groupsIn } from "./grouping.ts";
import type { Clock, ModelState } from "./state.ts";

export interface SurvivedOptions {
  /**
   * How long each case has already lasted: a column's name, or one number for all. If the fit's times came from
   * dates, it may be the date up to which they have lasted.
   */
  readonly survived?: string | number;
}

export const survivedEntry: Entries<SurvivedOptions> = {
  survived: v.optional(v.union([fields.text, fields.nonNegative], "a column's name, or a number, 0 or more")),
};

export type Notes = (row: number, note: string) => void;

export function readCases(
  { encoding, grouping, clock, entries }: ModelState,
  rows: Rows,
  survived: SurvivedOptions["survived"],
  note?: Notes,
): NewCases {
  if (survived !== undefined && !clock) {
    throw new TcsurvError(
      "bad-model",
      "This model was saved by an earlier tcsurv, which did not calibrate it for `survived`. Fit it again.",
    );
  }
  const table = tableOf(rows);
  const features = encodeWithNotes(encoding, table, note && ((row, _column, _code, text) => note(row, text)));
  // An empty array has no names to check.
  if (table.length === 0 && table.names.length === 0) return { features };
  const given = clock && survived !== undefined ? readSurvived(table, survived, clock) : undefined;
  return {
    features,
    groups: grouping && levelsOf(table, grouping, note),
    entry: clock && entries && entriesOf(table, clock, entries, given, note),
    survived: given,
  };
}

function levelsOf(table: ColumnTable, grouping: Grouping, note?: Notes): string[] {
  const { labels, levels } = groupsIn(grouping, table);
  const known = new Set(grouping.levels);
  levels.forEach((level, row) => {
    if (known.has(labels[row])) return;
    const treatment = known.has(level)
      ? "had too few rows for its own promise, and shares one with the other small groups"
      : "was not seen in the fit, so nothing is promised for it";
    note?.(row, `${grouping.column} ${quoted(labels[row])} ${treatment}`);
  });
  return levels;
}

function entriesOf(
  table: ColumnTable,
  clock: Clock,
  { earliest, latest }: EntryRange,
  survived: Float64Array | undefined,
  note?: Notes,
): Float64Array {
  const { entry, subject, start, time } = clock.outcome;
  const assumed = (entries: Float64Array, text: string): Float64Array => {
    for (let row = 0; row < table.length; row++) note?.(row, text);
    return entries;
  };
  if (subject !== undefined && survived) return survived;
  const name = (subject === undefined ? entry : (start ?? time)) as string;
  if (!table.has(name)) {
    if (survived)
      return assumed(
        survived.map((lasted) => Math.min(lasted, latest)),
        `there is no ${name}, so the case is taken as one that enters now`,
      );
    if (earliest === 0)
      return assumed(
        new Float64Array(table.length),
        `there is no ${name}, so the case is taken as a new one`,
      );
    throw new TcsurvError(
      "missing-column",
      `There is no column ${quoted(name)}, and no case of the fit was seen from its start. Add it, or give \`survived\`.`,
    );
  }
  if (subject === undefined) return readEntries(table, name, clock);
  if (start === undefined ? clock.period === undefined : clock.unit !== undefined) {
    throw new TcsurvError(
      "bad-option",
      `A row's ${quoted(name)} does not show ${start === undefined ? "when it starts" : "how long its subject has lasted"}. Give \`survived\`: the time since its history began.`,
    );
  }
  return readSurvived(table, name, clock).map((value) => Math.max(0, value - (clock.period ?? 0)));
}
