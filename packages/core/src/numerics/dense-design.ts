import { aboutUsualRow } from "./compressed-design.ts";
import type { Design, DesignValues } from "./design.ts";
import { gram } from "./gram.ts";

/** From values that are given row by row. Where most are those of indicators, it works on the others alone. */
export function denseDesign(values: DesignValues, rows: number, columns: number): Design {
  const sparse = aboutUsualRow(values, rows, columns);
  if (sparse) return sparse;
  const addRow = (row: number, scale: number, total: Float64Array): void => {
    for (let j = 0; j < columns; j++) total[j] += scale * values[row * columns + j];
  };
  return {
    columns,
    addRow,
    multiply(coefficients) {
      const product = new Float64Array(rows);
      for (let i = 0; i < rows; i++) {
        let total = 0;
        for (let j = 0; j < columns; j++) total += values[i * columns + j] * coefficients[j];
        product[i] = total;
      }
      return product;
    },
    project: (residuals) => project(values, rows, columns, residuals),
    gram: (weights) => gram(values, rows, columns, weights),
  };
}

function project(x: DesignValues, rows: number, columns: number, r: Float64Array): Float64Array {
  const total = new Float64Array(columns);
  let i = 0;
  for (; i + 3 < rows; i += 4) {
    const ra = r[i];
    const rb = r[i + 1];
    const rc = r[i + 2];
    const rd = r[i + 3];
    for (let j = 0, a = i * columns; j < columns; j++, a++) {
      total[j] += ra * x[a] + rb * x[a + columns] + rc * x[a + 2 * columns] + rd * x[a + 3 * columns];
    }
  }
  for (; i < rows; i++) for (let j = 0; j < columns; j++) total[j] += r[i] * x[i * columns + j];
  return total;
}
