import type { SurvivalData, Warning } from "@tcsurv/core";
import { rowOf } from "@tcsurv/core/data";
import { groupRows, range, sum } from "@tcsurv/core/numerics";
import { counted, hashText, withCommas } from "@tcsurv/core/support";

const mostRows = 20_000;
/** A column or two may differ between copies, but trying each is affordable only in a narrow table. */
const mostVariants = 30;

const pairsIn = (groups: Iterable<readonly number[]>): number =>
  sum([...groups].map(({ length }) => (length * (length - 1)) / 2));

/**
 * Rows that are repeated far beyond chance, with no identifier to show it. Coarse features and tied times repeat
 * too, but then rows with the same features seldom share their time. Only events count, since the features often
 * do fix when a row is censored.
 */
export function copyDoubts({ features, time, event }: SurvivalData): Warning[] {
  const rows = range(time.length)
    .filter((row) => event[row])
    .subarray(0, mostRows);
  const byChance = pairsIn(groupRows(Array.from(rows, (row) => time[row])).values()) / pairsIn([[...rows]]);
  const hashOf = (row: number, j: number): number => hashText(`${j} ${rowOf(features, row)[j]}`);
  const columns = [...range(Math.min(features.columns, 200))];
  const totals = Float64Array.from(rows, (row) => sum(columns.map((j) => hashOf(row, j))));
  const ignorable = columns.length > 2 && columns.length <= mostVariants ? columns : [];

  for (const ignored of [undefined, ...ignorable]) {
    const keys = totals.map((total, i) => total - (ignored === undefined ? 0 : hashOf(rows[i], ignored)));
    const alike = [...groupRows(keys).values()].filter(({ length }) => length > 1);
    const copies = alike
      .flatMap((members) => [...groupRows(members.map((i) => time[rows[i]])).values()])
      .filter(({ length }) => length > 1);
    const extra = sum(copies.map(({ length }) => length - 1));
    const shared = pairsIn(copies) / pairsIn(alike);
    if (
      copies.length < 8 ||
      extra < 0.1 * rows.length ||
      shared < Math.max(3 * byChance, 0.3 + 0.7 * byChance)
    )
      continue;
    return [
      {
        code: "repeated-cases",
        remedies: [{ cluster: null }, { count: null }],
        message: `Of ${counted(rows.length, "row")} with an event, ${withCommas(extra)} repeat an earlier row's time and features${ignored === undefined ? "" : " but one"}, far more than chance would give. Copies of a case add no evidence, so the bounds may be too late. Name the column that identifies a case as \`cluster\`; or, if the rows are separate cases, give their number as \`count\`.`,
      },
    ];
  }
  return [];
}
