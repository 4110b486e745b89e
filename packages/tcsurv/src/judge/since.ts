import { gather, range } from "@tcsurv/core/numerics";
import { type CaseData, selectCases } from "@tcsurv/core/support";
import {
  type ColumnTable,
  casesOf,
  type Dataset,
  datedAtChecks,
  divisionOf,
  entryDatesOf,
  inNaturalOrder,
  keyOf,
  landmarksOf,
  readGroups,
  spellingsOf,
} from "@tcsurv/dataset/internal";
import type { Outturn } from "@tcsurv/report";
import { forecastFor } from "../forecast/forecast.ts";
import { type RunningCases, readingOf } from "../forecast/running.ts";
import { readCases } from "../state/cases.ts";
import { groupsIn } from "../state/grouping.ts";
import type { ModelState } from "../state/state.ts";
import { type CoverageAmong, coverageAfter } from "./coverage-after.ts";
import { eventsSeen, eventTermsOf, topTenthOf } from "./events-seen.ts";

interface Judging {
  /** The period of the forecast, and the date by which a case must have begun to be a new one. */
  readonly within: number;
  readonly until: number;
  /** Columns to judge each value of. */
  readonly by?: readonly string[];
}

/** Some cases, a row of the table for each, and how their bounds did. */
interface Bounded {
  readonly table: ColumnTable;
  readonly among: CoverageAmong;
}

/**
 * Judges what a model said on a date by what happened after it: the bounds of new cases, those of the cases that were
 * `running`, and the forecast. `running` comes from the same file as it stood on that date.
 */
export function judgedSince(
  state: ModelState,
  dataset: Dataset,
  running: RunningCases,
  { within, until, by = [] }: Judging,
): Outturn {
  const { study, rows } = running;
  const { found, dated } = outcomesOf(running, dataset);
  const terms = eventTermsOf(state, running, found, within);
  const kinds = [
    ofNewCases(state, dataset, running.date as number, until),
    ofRunningCases(state, running, dated),
  ];
  const runningRows = study.table.select(rows);
  const { forecast, risks } = forecastFor(state, running, [within]);

  const outturnOf = (
    total: Omit<Outturn["forecast"], "seen">,
    isIn: (table: ColumnTable) => (row: number) => boolean,
  ): Outturn => {
    const [newCases, ofRunning] = kinds.map((kind) => kind?.among(isIn(kind.table)) ?? null);
    const { seen, followed } = eventsSeen(terms, range(rows.length).filter(isIn(runningRows)));
    return { newCases, running: ofRunning, forecast: { ...total, seen }, followed };
  };
  const { grouping } = state;
  const isOwn = (column: string): boolean => keyOf(column) === keyOf(grouping?.column ?? "");
  const groups = [...(grouping ? [grouping.column] : []), ...by.filter((column) => !isOwn(column))].flatMap(
    (column) => {
      const levelsIn = byTable((table) =>
        grouping && isOwn(column) ? groupsIn(grouping, table).levels : readGroups(table.column(column)),
      );
      const spelled = spellingsOf(dataset.table.column(column));
      const levels =
        grouping && isOwn(column)
          ? inNaturalOrder(grouping.levels)
          : divisionOf(dataset.table.column(column)).keys;
      const division = {
        names: levels,
        groups: Int32Array.from(levelsIn(study.table), (level) => levels.indexOf(level)),
      };
      const { totals } = forecastFor(state, running, [within], division).forecast;
      return levels.map((level, k) => ({
        column: dataset.table.column(column).name,
        name: spelled(level),
        promised: isOwn(column),
        ...outturnOf(
          { ...totals[k + 1], group: spelled(level) },
          (table) => (row) => levelsIn(table)[row] === level,
        ),
      }));
    },
  );
  const topTenth = topTenthOf(
    terms,
    risks,
    Float64Array.from(rows, (row) => study.data.weights[row] * (study.counts?.[row] ?? 1)),
  );
  return {
    ...outturnOf(forecast.totals[0], () => () => true),
    ...(topTenth !== undefined && { topTenth }),
    ...(groups.length > 0 && { groups }),
  };
}

function byTable(read: (table: ColumnTable) => string[]): (table: ColumnTable) => string[] {
  const known = new Map<ColumnTable, string[]>();
  return (table) => known.get(table) ?? (known.set(table, read(table)).get(table) as string[]);
}

/** How each running case went on: as it was recorded, and with any event dated at a check. */
function outcomesOf(
  { study: then, rows, ages }: RunningCases,
  { study }: Dataset,
): Record<"found" | "dated", CaseData> {
  const places = new Map(Array.from(study.ids, (id, row) => [id, row]));
  const later = Array.from(rows, (row) => places.get(then.ids[row]));
  const of = (data: CaseData): CaseData => {
    const own = selectCases(
      data,
      later.map((row) => row ?? 0),
    );
    // A case whose row has no outcome was seen no further.
    const ifKnown = (marks: Uint8Array): Uint8Array =>
      marks.map((mark, i) => (later[i] === undefined ? 0 : mark));
    return {
      ...own,
      time: own.time.map((time, i) => (later[i] === undefined ? ages[i] : time)),
      event: ifKnown(own.event),
      competed: own.competed && ifKnown(own.competed),
      weights: gather(then.data.weights, rows),
    };
  };
  const landmarks = landmarksOf(study);
  return { found: of(landmarks), dated: of(datedAtChecks(study, landmarks).data) };
}

function ofNewCases(state: ModelState, dataset: Dataset, date: number, until: number): Bounded | undefined {
  const { cases, blueprint } = dataset;
  const entered = entryDatesOf(dataset) as Float64Array;
  const chosen = range(entered.length).filter((i) => entered[i] > date && entered[i] <= until);
  if (chosen.length === 0) return undefined;
  const data = selectCases({ ...cases.data, counts: cases.counts }, chosen);
  const table = dataset.table.select(gather(cases.rows, chosen));
  const { features, groups } = readCases(state, table, {
    survived: data.entry,
    dateOrder: blueprint.dateOrder,
  });
  return { table, among: coverageAfter(state, data, { features, groups, entry: data.entry }) };
}

function ofRunningCases(state: ModelState, running: RunningCases, outcomes: CaseData): Bounded | undefined {
  const { study, rows } = running;
  if (rows.length === 0) return undefined;
  const cases = casesOf(outcomes, study.counts && gather(study.counts, rows));
  const table = study.table.select(gather(rows, cases.rows));
  const read = readCases(state, table, readingOf(running, cases.rows));
  return { table, among: coverageAfter(state, { ...cases.data, counts: cases.counts }, read) };
}
