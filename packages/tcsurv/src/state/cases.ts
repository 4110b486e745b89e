import type { EntryRange, NewCases } from "@tcsurv/calibration/internal";
import { TcsurvError } from "@tcsurv/core";
import { fields } from "@tcsurv/core/contracts";
import { type Entries, quoted, rounded } from "@tcsurv/core/support";
import {
  type Blueprint,
  type ColumnTable,
  encodeWithNotes,
  entryColumnOf,
  isHistory,
  Lives,
  originsOf,
  placeInYear,
  readEntries,
  readSurvived,
  tableOf,
} from "@tcsurv/dataset/internal";
import type { Rows } from "@tcsurv/table";
import * as v from "valibot";
import { type Grouping, groupsIn } from "./grouping.ts";
import { readAsAtFit, withDateOrder } from "./later-file.ts";
import { hasUnnamedEntry, type ModelState } from "./state.ts";

/** For conditional survival: cases that have already lasted some time. */
export interface SurvivedOptions {
  /**
   * How long each case has already lasted: a column's name, or one number for all. If the fit's times came from
   * dates, it may be the date up to which they have lasted.
   */
  readonly survived?: string | number;
  /** For dates that could have the day or the month first, if no other date settles it. By default as at the fit. */
  readonly dateOrder?: "dmy" | "mdy";
}

export const survivedEntry: Entries<SurvivedOptions> = {
  dateOrder: v.optional(fields.oneOf("dmy", "mdy")),
  survived: v.optional(v.union([fields.text, fields.nonNegative], "a column's name, or a number, 0 or more")),
};

export type Notes = (row: number, note: string) => void;

export type CaseReading = Omit<SurvivedOptions, "survived"> & {
  /** A caller that has already found the running cases gives their times. */
  readonly survived?: SurvivedOptions["survived"] | Float64Array;
  /** The date to which those count, if they come from dates. */
  readonly today?: number;
  /** Those of the whole file, if these rows are only a part of it. */
  readonly lives?: Lives;
};

export function readCases(model: ModelState, rows: Rows, options: CaseReading, note?: Notes): NewCases {
  const { grouping, entries } = model;
  const { table, blueprint } = readAsAtFit(model, tableOf(rows), options, note);
  if (options.survived !== undefined && !model.takesSurvived) {
    throw new TcsurvError(
      "bad-model",
      "This model was saved by an earlier tcsurv, which did not calibrate it for `survived`. Fit it again.",
    );
  }
  const encoding = withDateOrder(model.encoding, blueprint.dateOrder);
  const features = encodeWithNotes(encoding, table, note && ((row, _column, _code, text) => note(row, text)));
  // An empty array has no names to check.
  if (table.length === 0 && table.names.length === 0) return { features };
  const { survived: given, lives = new Lives() } = options;
  const areRunning = typeof given === "object";
  if (!options.lives && !areRunning) lives.add(table, blueprint);
  const survived = given === undefined || areRunning ? given : readSurvived(table, given, blueprint, lives);
  const ended = areRunning ? undefined : endedBy(table, blueprint, lives, survived, note);
  const entry =
    entries &&
    (hasUnnamedEntry(model)
      ? enteringNow(table, entries, survived)
      : entriesOf(table, blueprint, lives, entries, survived, note));
  return {
    features,
    groups: grouping && levelsOf(table, grouping, note),
    entry: entry && survived && model.reenters ? reentered(model, entry, survived, note) : entry,
    survived,
    placeInYear:
      model.season && survived && placesInYear(table, blueprint, lives, survived, options.today, note),
    ended,
  };
}

function placesInYear(
  table: ColumnTable,
  blueprint: Blueprint,
  lives: Lives,
  survived: Float64Array,
  today: number | undefined,
  note?: Notes,
): Float64Array {
  const origins = today === undefined ? originsOf(table, blueprint, lives) : undefined;
  return survived.map((lasted, row) => {
    const date = today ?? (origins?.[row] ?? Number.NaN) + lasted;
    if (Number.isNaN(date))
      note?.(row, "the hazard has a season, which the bound cannot allow for without the case's start date");
    return placeInYear(date, blueprint.unit);
  });
}

/** The cases that had ended by the time survived. Without one, a history is taken as it stands today, and any other row as a new case. */
function endedBy(
  table: ColumnTable,
  blueprint: Blueprint,
  lives: Lives,
  survived: Float64Array | undefined,
  note?: Notes,
): NewCases["ended"] {
  const ends = survived || isHistory(blueprint.layout) ? lives.endsOf(table, blueprint) : undefined;
  if (!ends) return undefined;
  const time = ends.time.map((end, row) =>
    end <= (survived?.[row] ?? Infinity) * (1 + 1e-9) ? end : Number.NaN,
  );
  const source = isHistory(blueprint.layout) ? "its subject" : "its own row shows that it";
  time.forEach((end, row) => {
    if (Number.isNaN(end)) return;
    const when = end >= 0 && !ends.competed[row] ? `, at ${rounded(end)}` : "";
    note?.(row, `${source} has already ended${when}, so nothing more is promised`);
  });
  return { time, competed: ends.competed };
}

/** How much longer a case lasts does not depend on when it came under observation, so one that entered too long ago enters again. */
function reentered(
  { thresholds, entries }: ModelState,
  entry: Float64Array,
  survived: Float64Array,
  note?: Notes,
): Float64Array {
  const reach = thresholds.reduce((most, threshold) => Math.max(most, threshold.survived), 0);
  return entry.map((entered, row) => {
    const again = Math.min(survived[row], entries?.latest ?? 0);
    if (survived[row] - entered <= reach || survived[row] - again > reach) return entered;
    note?.(
      row,
      "too few rows were followed this long from their entry, so the case is taken as one that enters now",
    );
    return again;
  });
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
  blueprint: Blueprint,
  lives: Lives,
  range: EntryRange,
  survived: Float64Array | undefined,
  note?: Notes,
): Float64Array {
  const { earliest, ofHistories } = range;
  const entries = ofHistories && survived ? survived : readEntries(table, blueprint, lives);
  if (entries) return entries;
  const name = entryColumnOf(blueprint);
  if (!survived && earliest > 0)
    throw new TcsurvError(
      "missing-column",
      `There is no column ${quoted(name)}, and no case of the fit was seen from its start. Add it, or give \`survived\`.`,
    );
  const assumption = survived ? "one that enters now" : "a new one";
  for (let row = 0; row < table.length; row++)
    note?.(row, `there is no ${name}, so the case is taken as ${assumption}`);
  return enteringNow(table, range, survived);
}

const enteringNow = (table: ColumnTable, { latest }: EntryRange, survived?: Float64Array): Float64Array =>
  survived?.map((lasted) => Math.min(lasted, latest)) ?? new Float64Array(table.length);
