import { gather, groupRows, sum } from "@tcsurv/core/numerics";
import {
  type ColumnTable,
  type Dataset,
  inNaturalOrder,
  keyOf,
  keysOf,
  spellingsOf,
} from "@tcsurv/dataset/internal";
import type { Importance } from "@tcsurv/metrics";
import type { CoverageEvidence } from "@tcsurv/metrics/internal";
import type { Evaluation } from "@tcsurv/report";
import type { Encoding } from "@tcsurv/table";
import { divideAt, type OrderedSubgroups } from "../bands.ts";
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
  if (!by)
    divisions.unshift(divideAt(thirds, entry ? "(remaining)" : "(bound)", evidence.lowerBound, weights));
  if (!by && entry) divisions.unshift(divideAt(thirds, "(time survived)", entry, weights));
  if (grouping) {
    const known = new Set(grouping.levels);
    const levels = groupsIn(grouping, byCase).levels.map((level) => (known.has(level) ? level : unseen));
    divisions.unshift({
      column: grouping.column,
      levels,
      order: [...inNaturalOrder(grouping.levels), unseen],
    });
  }
  const { subgroups, ...coverage } = evidence.coverage(divisions);
  return {
    coverage,
    subgroups: divisions.flatMap(({ column, order }) => {
      const spelled = table.has(column) ? spellingsOf(table.column(column)) : String;
      return order
        .flatMap((level) => subgroups.find((group) => group.column === column && group.level === level) ?? [])
        .map((group) =>
          spelled(group.level) === group.level ? group : { ...group, name: spelled(group.level) },
        );
    }),
  };
}

const thirds = [1 / 3, 2 / 3];
const mostLevels = 8;
const others = "(others)";
const missing = "(missing)";
const unseen = "(not in the fit)";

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
    return divideAt(thirds, column.name, values, weights);
  const common = groups
    .sort((a, b) => b.size - a.size)
    .slice(0, mostLevels)
    .map(({ key }) => key);
  return {
    column: column.name,
    levels: keys.map((key) => (key === null ? missing : common.includes(key) ? key : others)),
    order: [...inNaturalOrder(common), others, missing],
  };
}
