import type { EntryRange, NewCases } from "@tcsurv/calibration/internal";
import { TcsurvError } from "@tcsurv/core";
import { fields } from "@tcsurv/core/contracts";
import { type Entries, quoted, rounded } from "@tcsurv/core/support";
import {
  type ColumnTable,
  encodeWithNotes,
  endedBy,
  isValue,
  outcomeEntries,
  readEntries,
  readSurvived,
  tableOf,
} from "@tcsurv/dataset/internal";
import type { Rows } from "@tcsurv/table";
import * as v from "valibot";
import { type Grouping, groupsIn } from "./grouping.ts";
import { readAsAtFit, withDateOrder } from "./later-file.ts";
import type { Clock, ModelState } from "./state.ts";

/** For cases that have already lasted some time. */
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
  dateOrder: outcomeEntries.dateOrder,
  survived: v.optional(v.union([fields.text, fields.nonNegative], "a column's name, or a number, 0 or more")),
};

export type Notes = (row: number, note: string) => void;

/** A caller that has already worked out the times survived gives those. */
export type CaseReading = Omit<SurvivedOptions, "survived"> & {
  readonly survived?: SurvivedOptions["survived"] | Float64Array;
};

export function readCases(model: ModelState, rows: Rows, options: CaseReading, note?: Notes): NewCases {
  const [{ grouping, entries }, { survived }] = [model, options];
  const { table, dateOrder } = readAsAtFit(model, tableOf(rows), options, note);
  const encoding = withDateOrder(model.encoding, dateOrder);
  const clock = model.clock && { ...model.clock, outcome: { ...model.clock.outcome, dateOrder } };
  if (survived !== undefined && !clock) {
    throw new TcsurvError(
      "bad-model",
      "This model was saved by an earlier tcsurv, which did not calibrate it for `survived`. Fit it again.",
    );
  }
  const features = encodeWithNotes(encoding, table, note && ((row, _column, _code, text) => note(row, text)));
  // An empty array has no names to check.
  if (table.length === 0 && table.names.length === 0) return { features };
  const isRead = survived === undefined || typeof survived === "object";
  const given = isRead ? survived : clock && readSurvived(table, survived, clock);
  const ended = given && !isRead ? endedBy(table, given, { ...model.outcome, ...clock?.outcome }) : undefined;
  ended?.forEach((time, row) => {
    if (time >= 0)
      note?.(
        row,
        `its own row shows that it has already ended${time < Infinity ? `, at ${rounded(time)}` : ""}, so nothing more is promised`,
      );
  });
  const entry = clock && entries && entriesOf(table, clock, entries, given, note);
  return {
    features,
    groups: grouping && levelsOf(table, grouping, note),
    entry: entry && given && clock?.reenters ? reentered(model, entry, given, note) : entry,
    survived: given,
    ended,
  };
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
  clock: Clock,
  { earliest, latest }: EntryRange,
  survived: Float64Array | undefined,
  note?: Notes,
): Float64Array {
  const { entry, subject, start, end, time, visit } = clock.outcome;
  const assumed = (entries: Float64Array, text: string): Float64Array => {
    for (let row = 0; row < table.length; row++) note?.(row, text);
    return entries;
  };
  if (subject !== undefined && survived) return survived;
  const name = (
    subject === undefined ? entry : (visit ?? (clock.areSnapshots ? end : start) ?? time)
  ) as string;
  if (
    !table.has(name) &&
    !(subject === undefined && isValue(table, name) && (start === undefined || table.has(start)))
  ) {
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
  if (subject === undefined || visit !== undefined) return readEntries(table, name, clock);
  // Without a start, dates say nothing of how long a subject has lasted.
  const areSnapshots = start === undefined || clock.areSnapshots;
  const isUnplaced = start === undefined ? clock.calendar : !areSnapshots && clock.unit;
  if (isUnplaced || (areSnapshots && clock.period === undefined)) {
    throw new TcsurvError(
      "bad-option",
      `A row's ${quoted(name)} does not show ${isUnplaced ? "how long its subject has lasted" : "when it starts"}. Give \`survived\`: the time since its history began.`,
    );
  }
  return (start !== undefined && areSnapshots ? readEntries : readSurvived)(table, name, clock).map((value) =>
    Math.max(0, value - (clock.period ?? 0)),
  );
}
