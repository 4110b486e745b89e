import { countBelow, gather, groupRows, range, sum } from "@tcsurv/core/numerics";
import { distributionOf, rounded } from "@tcsurv/core/support";
import { type ColumnTable, type Dataset, keyOf, keysOf } from "@tcsurv/dataset/internal";
import type { Importance } from "@tcsurv/metrics";
import type { CoverageEvidence, Subgroups } from "@tcsurv/metrics/internal";
import type { Evaluation } from "@tcsurv/report";
import type { Encoding } from "@tcsurv/table";
import { type Grouping, groupsIn } from "../state/grouping.ts";

/** Coverage overall, and by the named columns or else by the bound itself and the ten most important. The model's own groups come first. */
export function coverageBy(
  evidence: CoverageEvidence,
  { table, cases, counts }: Dataset,
  encoding: Encoding,
  by: readonly string[] | undefined,
  importance: readonly Importance[],
  grouping: Grouping | undefined,
): Pick<Evaluation, "coverage" | "subgroups"> {
  const byCase = counts ? table.select(cases.rows) : table;
  const isCategory = (name: string): boolean =>
    encoding.some((column) => column.kind === "category" && keyOf(column.name) === keyOf(name));
  const { entry, weights } = cases.data;
  const important = importance.map(({ column }) => column).filter((name) => table.has(name));
  const divisions = (by ?? important.slice(0, 10))
    .filter((name) => !grouping || keyOf(name) !== keyOf(grouping.column))
    .map((name) => divideBy(byCase, name, isCategory(name), weights));
  if (!by) divisions.unshift(divideInThirds(entry ? "(remaining)" : "(bound)", evidence.lowerBound, weights));
  if (!by && entry) divisions.unshift(divideInThirds("(time survived)", entry, weights));
  if (grouping) {
    const known = new Set(grouping.levels);
    const levels = groupsIn(grouping, byCase).levels.map((level) => (known.has(level) ? level : unseen));
    divisions.unshift({ column: grouping.column, levels, order: [...grouping.levels, unseen] });
  }
  const { subgroups, ...coverage } = evidence.coverage(divisions);
  return {
    coverage,
    subgroups: divisions.flatMap(({ column, order }) =>
      order.flatMap(
        (level) => subgroups.find((group) => group.column === column && group.level === level) ?? [],
      ),
    ),
  };
}

interface OrderedSubgroups extends Subgroups {
  /** The distinct levels, as they should be listed. */
  readonly order: readonly string[];
}

const mostLevels = 8;
const [others, missing, unseen] = ["(others)", "(missing)", "(not in the fit)"];

/** A column's most common levels, or its thirds if it holds many numbers. */
function divideBy(
  table: ColumnTable,
  name: string,
  isCategory: boolean,
  weights: Float64Array,
): OrderedSubgroups {
  const column = table.column(name);
  const { values, isText } = column.numbers();
  const keys = keysOf(column);
  const groups = [...groupRows(keys)].flatMap(([key, rows]) =>
    key === null ? [] : { key, size: sum(gather(weights, rows)) },
  );
  if (!isCategory && groups.length > 5 && !isText.includes(1))
    return divideInThirds(column.name, values, weights);
  const common = groups
    .sort((a, b) => b.size - a.size)
    .slice(0, mostLevels)
    .map(({ key }) => key);
  return {
    column: column.name,
    levels: keys.map((key) => (key === null ? missing : common.includes(key) ? key : others)),
    order: [...common.sort((a, b) => a.localeCompare(b, "en", { numeric: true })), others, missing],
  };
}

function divideInThirds(column: string, values: Float64Array, weights: Float64Array): OrderedSubgroups {
  const known = range(values.length).filter((row) => !Number.isNaN(values[row]));
  const { quantile } = distributionOf(gather(values, known), gather(weights, known));
  const cuts = [...new Set([1, 2].map((third) => quantile(third / 3)))];
  // More digits where four would make two cuts read alike.
  const shown = cuts.map(rounded(cuts[0]) === rounded(cuts[1] ?? Infinity) ? String : rounded);
  const order = [
    `≤ ${shown[0]}`,
    ...(cuts.length > 1 ? [`> ${shown[0]} to ${shown[1]}`] : []),
    `> ${shown.at(-1)}`,
    missing,
  ];
  return {
    column,
    levels: Array.from(values, (value) => (Number.isNaN(value) ? missing : order[countBelow(cuts, value)])),
    order,
  };
}
