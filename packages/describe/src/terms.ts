import { TcsurvError } from "@tcsurv/core";
import { listed, looseRange, quoted, rounded } from "@tcsurv/core/support";
import type { Encoding } from "@tcsurv/dataset";
import {
  type ColumnTable,
  constantColumn,
  type Dataset,
  keysOf,
  sameAnswerIn,
  spelledLevel,
} from "@tcsurv/dataset/internal";
import type { StudyRows } from "./cohort.ts";
import type { HazardRatio } from "./results.ts";

// What each hazard ratio compares: a level with which other, and a number by what step.

type Category = Extract<Encoding[number], { kind: "category" }>;

/**
 * The encoding with each column's reference as its first level: the one `given`, or else the most common that has events,
 * since no ratio against a level without any is finite.
 */
export function withReferences(
  encoding: Encoding,
  given: Readonly<Record<string, string | number | boolean>>,
  { table, cases }: Dataset,
  { event }: StudyRows,
  notes: string[],
): Encoding {
  const chosen = new Map(
    Object.entries(given).map(([name, level]) => [table.column(name).name, String(level)]),
  );
  for (const name of chosen.keys())
    if (!encoding.some((plan) => plan.name === name))
      throw new TcsurvError(
        "bad-option",
        `Column ${quoted(name)} is not a feature with two levels or more, so it has no hazard ratios. List it in \`features\`, or leave it out of \`reference\`.`,
        { columns: [name] },
      );
  return encoding.map((plan) => {
    if (plan.kind !== "category") return plan;
    const keys = keysOf(table.column(plan.name));
    const withEvents = new Set(
      Array.from(
        cases.rows.filter((_, i) => event[i]),
        (row) => keys[row],
      ),
    );
    const wanted = chosen.get(plan.name);
    const reference =
      wanted === undefined
        ? (plan.levels.find((level) => withEvents.has(level)) ?? plan.levels[0])
        : levelNamed(plan, wanted);
    const [usual, spelled] = [plan.levels[0], reference].map((level) => quoted(spelledLevel(plan, level)));
    if (wanted === undefined && reference !== plan.levels[0])
      notes.push(
        `No case had the event where ${quoted(plan.name)} is ${usual}, so there is no ratio against it. The other levels are set against ${spelled}.`,
      );
    else if (wanted !== undefined && !withEvents.has(reference))
      notes.push(
        `No case had the event where ${quoted(plan.name)} is ${spelled}, so there is no ratio against it. Choose another level with \`reference\`.`,
      );
    const others = (levels: readonly string[]): string[] => levels.filter((level) => level !== reference);
    return { ...plan, levels: [reference, ...others(plan.levels)], pooled: others(plan.pooled) };
  });
}

function levelNamed(plan: Category, name: string): string {
  const levels = [...plan.levels, ...plan.pooled];
  const [key] = keysOf(constantColumn("reference", name, 1));
  const level = key !== null && (levels.includes(key) ? key : sameAnswerIn(levels, key));
  if (level) return level;
  const spelled = levels.map((known) => quoted(spelledLevel(plan, known)));
  throw new TcsurvError(
    "bad-option",
    `Column ${quoted(plan.name)} has no level ${quoted(name)}. Give \`reference\` one of ${listed(spelled, 12)}.`,
    { columns: [plan.name], values: [name] },
  );
}

/** 30% is read as 0.3, and one more of that is a hundred points. A column is in percentages throughout or not at all. */
export function percentageColumns(encoding: Encoding, table: ColumnTable): string[] {
  return encoding.flatMap(({ kind, name }) => {
    if (kind === "category") return [];
    const column = table.column(name);
    const row = column.numbers().values.findIndex((value) => Math.abs(value) > 0);
    return row >= 0 && String(column.cell(row)).includes("%") ? name : [];
  });
}

/** For numbers whose whole range is less than the step of their ratio. */
export function narrowRangeNotes(ratios: readonly HazardRatio[], encoding: Encoding): string[] {
  return ratios.flatMap(({ column, level, per, estimate }) => {
    const plan = encoding.find(({ name }) => name === column);
    if (plan?.kind !== "number" || level !== undefined || per || plan.max - plan.min >= 1) return [];
    const step = 10 ** Math.floor(Math.log10(plan.max - plan.min));
    const smaller = estimate ** step;
    const remedy =
      smaller > 0 && smaller < Infinity
        ? `For ${rounded(step)} more it is ${rounded(smaller)}.`
        : "Give it in a smaller unit.";
    return `${quoted(column)} lies within ${looseRange(plan.min, plan.max)}, so its ratio for one more lies beyond the data. ${remedy}`;
  });
}
