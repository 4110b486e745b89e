import { TcsurvError, type Warning } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { quoted } from "@tcsurv/core/support";
import { checkRoles, columnsUsed } from "../outcome/columns-used.ts";
import type { Events } from "../outcome/event-codes.ts";
import { eventsOf, withoutRunning } from "../outcome/event-sources.ts";
import { isHistory, type Layout, layoutIn } from "../outcome/layout.ts";
import { fromLifeTable } from "../outcome/life-table.ts";
import type { OutcomeOptions } from "../outcome/options.ts";
import { latestDateIn, readTiming, type Timing } from "../outcome/timing.ts";
import { refuseTotals } from "../outcome/totals.ts";
import { rowsMeeting } from "../outcome/where.ts";
import { keysOf } from "../table/column.ts";
import { constantColumn, isValue } from "../table/objects.ts";
import type { ColumnTable } from "../table/table.ts";
import type { Recorded } from "./as-of.ts";
import type { BlueprintSoFar } from "./blueprint.ts";
import { withOutcomeOnEveryVisit } from "./spans.ts";

export interface ReadingNeeds {
  /**
   * How much of the outcome the file must hold. An export of today's cases may leave out their ends and events, which are
   * then "optional". If the caller knows how long they have lasted, it may be "untimed" too, and every time is then 0.
   */
  readonly outcomes?: "required" | "optional" | "untimed";
  /** For an export with no column of events, since every case of the fit had ended: how many of these have. By default their dates say. */
  readonly ended?: "none" | "all";
}

/** What each row says by itself: its dates, and whether it shows an event. */
export function readRecords(
  file: ColumnTable,
  blueprint: BlueprintSoFar,
  { outcomes = "required", ended }: ReadingNeeds,
  warnings: Warning[],
): Recorded & { layout: Layout; roles: OutcomeOptions; used: string[] } {
  checkRoles(file, blueprint.roles);
  const {
    whole,
    roles,
    layout: known,
  } = outcomes === "required" ? { whole: file, ...blueprint } : withBlanks(file, blueprint, outcomes);
  const used = columnsUsed(whole, roles);
  const chosen = rowsMeeting(whole, roles, warnings).withMissing(roles.missing);
  const layout = layoutIn(chosen, roles, known);
  if (outcomes === "untimed") refuseUntimedHistories(chosen, blueprint);
  if (roles.time !== undefined) refuseTotals(chosen, chosen.column(roles.time));

  const lifeTable =
    layout.kind === "lifeTable"
      ? fromLifeTable(chosen, roles.event, roles.censoredCount as string)
      : undefined;
  const table =
    lifeTable?.table ?? (layout.kind === "visits" ? withOutcomeOnEveryVisit(chosen, roles) : chosen);
  const timing = readTiming(table, roles, layout, warnings);
  const records = { ids: range(table.length), table, timing, counts: lifeTable?.counts, layout, roles, used };
  if (outcomes === "required") {
    const events = lifeTable?.events ?? eventsOf(table, timing, roles, layout, warnings);
    // A later file may have nobody running.
    if (!blueprint.layout) refuseNoCensoring(table, timing, roles);
    return { ...records, events };
  }
  const today = timing.at.asOf ?? (timing.at.start && Float64Array.of(latestDateIn(timing)));
  return {
    ...records,
    timing: { ...timing, at: { ...timing.at, asOf: today } },
    events: lifeTable?.events ?? exportedEvents(table, timing, roles, layout, ended, warnings),
  };
}

function refuseNoCensoring(
  table: ColumnTable,
  { columns, at, marked }: Timing,
  { event }: OutcomeOptions,
): void {
  if (event === "" || table.column(event) !== columns.end || marked.length > 0 || at.end.some(Number.isNaN))
    return;
  throw new TcsurvError(
    "bad-option",
    `Column ${quoted(columns.end.name)} is given two roles, but no cell of it is empty or marked as censored. Name a different column for each.`,
  );
}

/** An outcome's column that an export lacks is read as a blank one. */
function withBlanks(
  file: ColumnTable,
  { roles: given, layout }: BlueprintSoFar,
  outcomes: ReadingNeeds["outcomes"],
): { whole: ColumnTable; roles: OutcomeOptions; layout?: Layout } {
  const lacks = (name: string | undefined): name is string => Boolean(name) && !file.has(name as string);
  const roles: { -readonly [Name in keyof OutcomeOptions]: OutcomeOptions[Name] } = { ...given };
  if (lacks(roles.lastWell)) roles.lastWell = undefined;
  if (lacks(roles.event) || lacks(roles.censoredCount)) roles.censoredCount = undefined;
  if (outcomes === "untimed") {
    for (const role of ["start", "end", "lastSeen", "lastWell", "entry", "subject", "visit"] as const)
      roles[role] = undefined;
    roles.time = "(time)";
  }
  // A case that is running needs no entry to be forecast, if it is known how long it has lasted.
  if (lacks(roles.entry) && !isValue(file, roles.entry) && roles.subject === undefined)
    roles.entry = undefined;
  const blanks = [...new Set([roles.end, roles.event].filter(lacks))].map((name) =>
    constantColumn(name, "", file.length),
  );
  const zeros = outcomes === "untimed" ? [constantColumn("(time)", 0, file.length)] : [];
  const keepsLayout = outcomes !== "untimed" && roles.censoredCount === given.censoredCount;
  return {
    whole: file.withColumns([...file.columns, ...blanks, ...zeros]),
    roles,
    layout: keepsLayout ? layout : undefined,
  };
}

function refuseUntimedHistories(table: ColumnTable, { roles, layout }: BlueprintSoFar): void {
  const { subject = "", start = roles.time } = roles;
  if (!layout || !isHistory(layout) || !table.has(subject)) return;
  if (new Set(keysOf(table.column(subject))).size === table.length) return;
  throw new TcsurvError(
    "missing-column",
    `Some subjects have several rows, and without column ${quoted(start as string)} they cannot be put together as histories. Add it, or keep one row for each \`subject\`.`,
    { columns: [start as string] },
  );
}

function exportedEvents(
  table: ColumnTable,
  timing: Timing,
  roles: OutcomeOptions,
  layout: Layout,
  ended: ReadingNeeds["ended"],
  warnings: Warning[],
): Events {
  const { end } = timing.at;
  const saysNothing =
    roles.event === "" ? ended === "none" : keysOf(table.column(roles.event)).every((key) => key === null);
  if (saysNothing) return { values: end.map(() => 0), isYesOrNo: false };
  const events = eventsOf(table, timing, roles, layout, warnings);
  if (roles.event !== "") return events;
  const period = layout.kind === "snapshots" ? (layout.period ?? 0) : 0;
  const slack = timing.at.start && ended !== "all" ? (timing.tick * period) / 2 : undefined;
  return { ...events, values: withoutRunning(events.values, end, slack) };
}
