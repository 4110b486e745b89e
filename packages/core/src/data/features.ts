import { TcsurvError } from "../support/errors.ts";
import { counted } from "../support/wording.ts";

// Every fold and block comes from here, so its keys are written out in one order: code that meets a second shape is compiled again.

/** A numeric matrix with one row a case. Feature j of row i is `values[i * columns + j]`. */
export interface Features {
  readonly values: Float64Array;
  readonly rows: number;
  readonly columns: number;
  readonly names: readonly string[];
}

/** Features from rows of numbers. Columns are named x1, x2, … unless `names` is given. */
export function featureMatrix(rows: readonly ArrayLike<number>[], names?: readonly string[]): Features {
  const columns = names?.length ?? rows[0]?.length ?? 0;
  const values = new Float64Array(rows.length * columns);
  rows.forEach((row, i) => {
    if (row.length !== columns) {
      throw new TcsurvError(
        "bad-data",
        `Row ${i + 1} has ${row.length} features, not ${columns}. Give every row the same ones.`,
      );
    }
    for (let j = 0; j < columns; j++) {
      if (!Number.isFinite(row[j])) {
        throw new TcsurvError(
          "bad-data",
          `Feature ${j + 1} of row ${i + 1} is ${String(row[j])}. Give a finite number.`,
        );
      }
      values[i * columns + j] = row[j];
    }
  });
  return {
    values,
    rows: rows.length,
    columns,
    names: names ?? Array.from({ length: columns }, (_, j) => `x${j + 1}`),
  };
}

/** Refuses features that are not as many as a model's. */
export function checkColumns(features: Features, columns: number): void {
  if (!(features?.values instanceof Float64Array)) {
    throw new TcsurvError("bad-data", "A model takes a feature matrix. Make one with featureMatrix(rows).");
  }
  if (features.columns !== columns && features.rows > 0) {
    throw new TcsurvError(
      "bad-data",
      `The model was fitted on ${counted(columns, "feature")} but was given ${features.columns}. Give the same ones, in the same order.`,
    );
  }
}

/** One row's features. */
export function rowOf({ values, columns }: Features, row: number): Float64Array {
  return values.subarray(row * columns, (row + 1) * columns);
}

/** A view of consecutive rows; nothing is copied. */
export function sliceFeatures(features: Features, start: number, count: number): Features {
  const rows = Math.min(count, features.rows - start);
  const { values, columns, names } = features;
  return { values: values.subarray(start * columns, (start + rows) * columns), rows, columns, names };
}

/** Some of the rows, in the order given. */
export function selectFeatureRows(features: Features, rows: ArrayLike<number>): Features {
  const { values: source, columns, names } = features;
  const values = new Float64Array(rows.length * columns);
  for (let i = 0; i < rows.length; i++) {
    const from = rows[i] * columns;
    for (let j = 0; j < columns; j++) values[i * columns + j] = source[from + j];
  }
  return { values, rows: rows.length, columns, names };
}

/** Some of the features, in the order given. */
export function selectColumns(features: Features, kept: readonly number[]): Features {
  const { values: source, rows, columns } = features;
  const values = new Float64Array(rows * kept.length);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < kept.length; j++) values[i * kept.length + j] = source[i * columns + kept[j]];
  }
  return { values, rows, columns: kept.length, names: kept.map((j) => features.names[j]) };
}
