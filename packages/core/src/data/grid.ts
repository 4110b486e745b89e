/**
 * At most `size` (2 or more) of the values, rising: all the distinct ones if they fit, otherwise
 * evenly spaced quantiles that include the smallest, the largest and every heavily tied value.
 */
export function quantileGrid(values: Float64Array, size: number): Float64Array {
  const sorted = sortedCopy(values);
  const allCounts = new Int32Array(sorted.length);
  let last = -1;
  for (let i = 0; i < sorted.length; i++) {
    if (last < 0 || sorted[i] !== sorted[last]) sorted[++last] = sorted[i];
    allCounts[last]++;
  }
  const distinct = sorted.subarray(0, last + 1);
  const counts = allCounts.subarray(0, last + 1);
  if (distinct.length <= size) return distinct.slice();

  const stride = strideFor(counts.subarray(1), size - 1);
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

function sortedCopy(values: Float64Array): Float64Array {
  for (let i = 1; i < values.length; i++) if (!(values[i] >= values[i - 1])) return values.toSorted();
  return values.slice();
}

/** Whether a feature has more than five distinct values, and so can have a curved effect. */
export function isContinuous(column: Float64Array): boolean {
  const seen: number[] = [];
  for (let i = 0; i < column.length && seen.length <= 5; i++)
    if (!seen.includes(column[i])) seen.push(column[i]);
  return seen.length > 5;
}

/** Knots at quantiles for a continuous feature, the two ends included, and none for another. */
export function smoothKnots(column: Float64Array, count: number): number[] {
  return isContinuous(column) ? [...quantileGrid(column, count)] : [];
}

/** Rows between grid points. A heavily tied value takes one point only, and leaves the rest to others. */
function strideFor(counts: Int32Array, points: number): number {
  let stride = Infinity;
  for (;;) {
    let lightRows = 0;
    let heavyValues = 0;
    for (let j = 0; j < counts.length; j++) {
      if (counts[j] > stride) heavyValues++;
      else lightRows += counts[j];
    }
    const next = lightRows / (points - heavyValues);
    if (!(next < stride)) return stride;
    stride = next;
  }
}
