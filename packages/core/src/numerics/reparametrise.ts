import type { Likelihood } from "./newton.ts";

/** One block of a block-diagonal matrix Z, as its columns. */
export type Block = readonly Float64Array[];

/** Z θ. */
export function expand(blocks: readonly Block[], parameters: Float64Array): Float64Array {
  const original = new Float64Array(blocks.reduce((rows, block) => rows + block[0].length, 0));
  columnsOf(blocks).forEach(({ column, offset }, j) => {
    for (let k = 0; k < column.length; k++) original[offset + k] += column[k] * parameters[j];
  });
  return original;
}

/** The likelihood of θ, given that of Z θ. It lets a sparse basis carry a plain ridge penalty. */
export function reparametrise(likelihood: Likelihood, blocks: readonly Block[]): Likelihood {
  const columns = columnsOf(blocks);
  /** (M Z)ᵀ for a matrix M of `rows` rows. */
  const transform = (matrix: Float64Array, rows: number): Float64Array => {
    const width = matrix.length / rows;
    const product = new Float64Array(columns.length * rows);
    columns.forEach(({ column, offset }, j) => {
      for (let i = 0; i < rows; i++) {
        let total = 0;
        for (let k = 0; k < column.length; k++) total += matrix[i * width + offset + k] * column[k];
        product[j * rows + i] = total;
      }
    });
    return product;
  };
  return (parameters, slopeOnly) => {
    const { value, gradient, information } = likelihood(expand(blocks, parameters), slopeOnly);
    return {
      value,
      gradient: transform(gradient, 1),
      information:
        information.length === 0
          ? information
          : transform(transform(information, gradient.length), columns.length),
    };
  };
}

function columnsOf(blocks: readonly Block[]): { column: Float64Array; offset: number }[] {
  let end = 0;
  return blocks.flatMap((block) => {
    const offset = end;
    end += block[0].length;
    return block.map((column) => ({ column, offset }));
  });
}
