/**
 * At most `size` (2 or more) of the values, rising: all the distinct ones if they fit, otherwise
 * evenly spaced quantiles that include the smallest, the largest and every heavily tied value.
 */
export function quantileGrid(values: Float64Array, size: number): Float64Array {
  const distinct: number[] = [];
  const counts: number[] = [];
  for (const value of values.slice().sort()) {
    if (value === distinct[distinct.length - 1]) counts[counts.length - 1]++;
    else {
      distinct.push(value);
      counts.push(1);
    }
  }
  if (distinct.length <= size) return Float64Array.from(distinct);

  const stride = strideFor(counts.slice(1), size - 1);
  const grid = [distinct[0]];
  let pending = 0;
  for (let j = 1; j < distinct.length - 1 && grid.length < size - 1; j++) {
    pending += Math.min(counts[j], stride);
    if (pending >= stride) {
      grid.push(distinct[j]);
      pending -= stride;
    }
  }
  grid.push(distinct[distinct.length - 1]);
  return Float64Array.from(grid);
}

/** Whether a feature has more than five distinct values, and so can have a curved effect. */
export function isContinuous(column: Float64Array): boolean {
  const seen = new Set<number>();
  return column.some((value) => seen.add(value).size > 5);
}

/** Knots at quantiles for a continuous feature, the two ends included, and none for another. */
export function smoothKnots(column: Float64Array, count: number): number[] {
  return isContinuous(column) ? [...quantileGrid(column, count)] : [];
}

/** Rows between grid points. A heavily tied value takes one point only, and leaves the rest to others. */
function strideFor(counts: number[], points: number): number {
  let stride = Infinity;
  for (;;) {
    let lightRows = 0;
    let heavyValues = 0;
    for (const count of counts) {
      if (count > stride) heavyValues++;
      else lightRows += count;
    }
    const next = lightRows / (points - heavyValues);
    if (!(next < stride)) return stride;
    stride = next;
  }
}
