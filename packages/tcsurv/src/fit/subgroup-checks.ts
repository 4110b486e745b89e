import type { Warning } from "@tcsurv/core";
import { gather, groupRows, normalQuantile, range, sum } from "@tcsurv/core/numerics";
import { isDoubt, listed, percent, quoted } from "@tcsurv/core/support";
import { addFeatures, type Dataset, readGroups, spellingsOf } from "@tcsurv/dataset/internal";
import type { Subgroups } from "@tcsurv/metrics/internal";
import type { Encoding } from "@tcsurv/table";
import { divideAt } from "../bands.ts";
import { type CalibrationRows, isCensored } from "./calibration-rows.ts";
import type { FitSettings } from "./options.ts";

// What the held-out curves say of parts of the data.

const mostLevels = { numbers: 12, texts: 50 };
/** The chance of a false alarm, shared among all that is looked at. */
const falseAlarms = 0.005;

/** Narrow at the ends, which is where a column's coverage falls if it does. */
const bandCuts = [0.05, 0.2, 0.5, 0.8, 0.95];
const byRisk = "(predicted risk)";
/** Looking along every column of a wide table would leave no power for any. */
const mostBanded = 50;

/** `doubted` are the columns that a doubt has named. */
export function subgroupWarnings(
  calibrationRows: CalibrationRows,
  dataset: Dataset,
  encoding: Encoding,
  { promise: { alpha }, outcome: { groups } }: FitSettings,
  doubted: readonly string[],
): Warning[] {
  const { data, evidence, risks } = calibrationRows;
  const table = dataset.table.select(gather(dataset.cases.rows, calibrationRows.cases));
  const isFeature = (column: string): boolean => encoding.some(({ name }) => name === column);
  if (groups !== undefined) {
    const column = table.column(groups);
    const division = { column: column.name, levels: readGroups(column) };
    return isFeature(column.name)
      ? []
      : censoringDoubts(division, oddlyCensored(calibrationRows, division, 1.5));
  }
  const free = table.columns.filter(
    ({ name }) =>
      name && table.columnsNamed(name).length === 1 && ![...dataset.used, ...doubted].includes(name),
  );
  // A column that the curves do not know, and that goes with censoring, may be an outcome. Its coverage means nothing.
  const byValue = free
    .flatMap(subgroupsBy)
    .filter(
      (division) => isFeature(division.column) || oddlyCensored(calibrationRows, division, 1.2).length === 0,
    );
  const continuous = free.filter(
    ({ name }) =>
      encoding.some((own) => own.name === name && own.kind === "number") &&
      !byValue.some(({ column }) => column === name),
  );
  const byBand = [
    ...(continuous.length > mostBanded ? [] : continuous).map(({ name, numbers }) =>
      divideAt(bandCuts, name, numbers().values, data.weights),
    ),
    ...(encoding.length > 0
      ? [divideAt(bandCuts, byRisk, risks, data.weights, (share) => percent(share, 1))]
      : []),
  ];
  const divisions = [...byValue, ...byBand];
  const looks = sum(divisions.map(({ levels }) => groupRows(levels).size));
  const low = evidence
    .subgroupsBelow(divisions, 1 - 1.25 * alpha, falseAlarms / Math.max(1, looks))
    .filter(({ interval: [, most] }) => most < 1 - alpha)
    // A column that was left out may be one that gives the outcome away.
    .filter(({ column }) => column === byRisk || isFeature(column) || !wouldBeDoubted(dataset, column))
    .sort((a, b) => a.interval[1] - b.interval[1]);
  if (low.length === 0) return [];
  const shown = low.map(({ column, level, estimate }) => {
    const name = column === byRisk ? level : spellingsOf(table.column(column))(level);
    return `${quoted(`${column}: ${name}`)} (${percent(Math.max(0, estimate), 0)})`;
  });
  const grouped = low.find(({ column }) => byValue.some((division) => division.column === column))?.column;
  const advice =
    grouped === undefined
      ? `To hold each case to its own risk of ${percent(alpha)}, set \`maxTau\` to ${alpha}; for a promise in each band, add a column that names it, as \`groups\`.`
      : `To make it for each group, give \`groups\` ${quoted(grouped)}.`;
  return [
    {
      code: "low-subgroup-coverage",
      message: `The promise is for all cases together, and coverage is clearly below ${percent(1 - alpha)} for ${listed(shown, 4)}. ${advice}`,
      columns:
        grouped === undefined ? [...new Set(low.map(({ column }) => column))].filter(isFeature) : [grouped],
      remedies: [grouped === undefined ? { maxTau: alpha } : { groups: grouped }],
    },
  ];
}

function wouldBeDoubted(dataset: Dataset, column: string): boolean {
  const { warnings } = addFeatures(dataset, range(dataset.cases.rows.length), { features: [column] });
  return warnings.some((warning) => isDoubt(warning) && warning.columns?.includes(column));
}

function subgroupsBy(column: Dataset["table"]["columns"][number]): Subgroups | [] {
  // Most columns of numbers are ruled out by their first few cells.
  if (new Set(Array.from(range(Math.min(column.length, 200)), column.cell)).size > 2 * mostLevels.texts)
    return [];
  const levels = readGroups(column);
  const count = new Set(levels).size;
  const most = column.numbers().isText.includes(1) ? mostLevels.texts : mostLevels.numbers;
  return count > 1 && count <= most ? { column: column.name, levels } : [];
}

/** The levels that are censored `ratio` times more or less often than G expects, and beyond chance. */
function oddlyCensored(
  { data, expectedCensoring: expected }: CalibrationRows,
  { levels }: Subgroups,
  ratio: number,
): string[] {
  const members = [...groupRows(levels)];
  const critical = normalQuantile(1 - falseAlarms / 2 / members.length);
  return members.flatMap(([level, rows]) => {
    const weighted = (values: (row: number) => number, some = rows): number =>
      sum(some.map((row) => data.weights[row] * values(row)));
    const excessOf = (some: number[]): number =>
      weighted((row) => Number(isCensored(data, row)) - expected[row], some);
    const units = [...groupRows(rows.map((row) => data.clusters?.[row] ?? row)).values()];
    const spread = Math.sqrt(sum(units.map((unit) => excessOf(unit.map((i) => rows[i])) ** 2)));
    const excess = excessOf(rows);
    const usual = weighted((row) => expected[row]);
    const isLarge = Math.abs(Math.log(1 + excess / usual)) > Math.log(ratio);
    return Math.abs(excess) > critical * spread && isLarge && Math.abs(excess) > 0.05 * weighted(() => 1)
      ? level
      : [];
  });
}

function censoringDoubts({ column }: Subgroups, odd: readonly string[]): Warning[] {
  if (odd.length === 0) return [];
  const message = `Column ${quoted(column)} is not a feature, but ${listed(odd.map(quoted))} in it ${odd.length > 1 ? "are" : "is"} censored at another rate than the features explain. Then neither curve is right for the group, and its promise can fail. Make the column a feature.`;
  return [{ code: "group-censoring", message, columns: [column], values: odd }];
}
