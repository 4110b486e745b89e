import { type CaseCurves, type Threshold, visitInfluences } from "@tcsurv/calibration/internal";
import type { Warning } from "@tcsurv/core";
import {
  countAtMost,
  countBelow,
  gather,
  groupRows,
  normalQuantile,
  range,
  sum,
} from "@tcsurv/core/numerics";
import { type CaseData, listed, percent, quoted, selectSubsample, subsample } from "@tcsurv/core/support";
import { type Dataset, readGroups } from "@tcsurv/dataset/internal";
import { CoverageEvidence, type Subgroups } from "@tcsurv/metrics/internal";
import type { Fitted } from "@tcsurv/pipeline/internal";
import type { Encoding } from "@tcsurv/table";
import type { FitSettings } from "./options.ts";

// What the held-out curves say of parts of the data.

const mostRows = 20_000;
const mostLevels = { numbers: 12, texts: 50 };
/** The chance of a false alarm, shared among all that is looked at. */
const falseAlarms = 0.005;

export async function subgroupWarnings(
  dataset: Dataset,
  encoding: Encoding,
  checked: Fitted["checked"],
  { tau, censoringFloor }: Threshold,
  { promise: { alpha }, interval, outcome: { groups } }: FitSettings,
): Promise<Warning[]> {
  const { rows: places, weights } = subsample(
    checked.data,
    range(checked.rows.length),
    mostRows,
    "subgroups",
  );
  const table = dataset.table.select(gather(dataset.cases.rows, gather(checked.rows, places)));
  const isFeature = (column: string): boolean => encoding.some(({ name }) => name === column);
  const divisions =
    groups === undefined
      ? table.columns.filter(({ name }) => name && !dataset.used.includes(name)).flatMap(subgroupsBy)
      : [table.column(groups)].flatMap((column) =>
          isFeature(column.name) ? [] : { column: column.name, levels: readGroups(column) },
        );
  if (divisions.length === 0 || tau === 0) return [];

  const data = selectSubsample(checked.data, { rows: places, weights });
  const { times } = checked.curves;
  const evidence = new CoverageEvidence(data);
  const expected = new Float64Array(places.length);
  await visitInfluences(
    data,
    { ...checked.curves, censoringFloor, interval },
    Float64Array.of(tau),
    (row, influence, curves) => {
      evidence.set(row, times, influence);
      expected[row] = expectedCensoring(
        curves,
        (isCensored(data, row) ? countAtMost : countBelow)(times, data.time[row]),
      );
    },
  );
  if (groups !== undefined)
    return censoringDoubts(divisions[0], oddlyCensored(data, expected, divisions[0], 1.5));

  // A column that the curves do not know, and that goes with censoring, may be an outcome. Its coverage means nothing.
  const fair = divisions.filter(
    (division) => isFeature(division.column) || oddlyCensored(data, expected, division, 1.2).length === 0,
  );
  const looks = sum(fair.map(({ levels }) => groupRows(levels).size));
  const low = evidence
    .coverage(fair, falseAlarms / Math.max(1, looks))
    .subgroups.filter(({ estimate, interval: [, most] }) => most < 1 - alpha && estimate < 1 - 1.25 * alpha)
    .sort((a, b) => a.interval[1] - b.interval[1]);
  if (low.length === 0) return [];
  const shown = low.map(
    ({ column, level, estimate }) =>
      `${quoted(`${column}: ${level}`)} (${percent(Math.max(0, estimate), 0)})`,
  );
  const message = `The promise is for all cases together, and coverage is clearly below ${percent(1 - alpha)} for ${listed(shown, 4)}. To make it for each group, give \`groups\` ${quoted(low[0].column)}.`;
  return [
    {
      code: "low-subgroup-coverage",
      message,
      columns: [low[0].column],
      remedies: [{ groups: low[0].column }],
    },
  ];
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

const isCensored = ({ event, competed }: CaseData, row: number): boolean => !event[row] && !competed?.[row];

/** The hazard of censoring, summed over the steps at which a row was at risk of it. */
function expectedCensoring({ chances: { censoring } }: CaseCurves, steps: number): number {
  let total = 0;
  for (let j = 0, before = 1; j < steps && before > 0; before = censoring(j++))
    total += 1 - censoring(j) / before;
  return total;
}

/** The levels that are censored `ratio` times more or less often than G expects, and beyond chance. */
function oddlyCensored(
  data: CaseData,
  expected: Float64Array,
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
    const [excess, usual] = [excessOf(rows), weighted((row) => expected[row])];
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
