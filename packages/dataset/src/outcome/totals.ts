import { TcsurvError } from "@tcsurv/core";
import { quoted } from "@tcsurv/core/support";
import { isTotalLabel } from "../cells/cells.ts";
import type { Column } from "../table/column.ts";
import type { ColumnTable } from "../table/table.ts";

/** With fewer rows than this, one time can be the sum of the others by chance. */
const fewestSummed = 10;

/** The reader skips a last row that calls itself a total. This finds the others: subtotals, and those with no label. */
export function refuseTotals(table: ColumnTable, time: Column): void {
  const { values } = time.numbers();
  let sum = 0;
  let summed = 0;
  values.forEach((value, row) => {
    if (summed > 1 && sum < Infinity && Math.abs(value - sum) <= 1e-9 * sum) {
      const isLabelled = table.columns.some(({ cell }) => String(cell(row)).split(" ").some(isTotalLabel));
      if (isLabelled || (row === values.length - 1 && summed >= fewestSummed)) {
        throw new TcsurvError(
          "bad-value",
          `There is a total row on ${time.locate(row)}: its ${quoted(time.name)} is the sum of those above. Remove it, since it is not a case.`,
        );
      }
    }
    if (value > 0) {
      sum = sum + value;
      summed = summed + 1;
    }
  });
}
