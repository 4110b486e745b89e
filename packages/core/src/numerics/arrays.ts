/** Σ xᵢ. */
export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** Of the values that are not NaN. */
export function greatest(values: ArrayLike<number>): number {
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i];
  return most;
}

export function least(values: ArrayLike<number>): number {
  let fewest = Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] < fewest) fewest = values[i];
  return fewest;
}

/** Σ aᵢ bᵢ. */
export function dot(a: Float64Array, b: Float64Array): number {
  return partialDot(a, 0, b, 0, a.length);
}

export function partialDot(
  a: Float64Array,
  aStart: number,
  b: Float64Array,
  bStart: number,
  length: number,
): number {
  // Two sums, so that each addition need not wait for the last.
  let even = 0;
  let odd = 0;
  let k = 0;
  for (; k + 1 < length; k += 2) {
    even += a[aStart + k] * b[bStart + k];
    odd += a[aStart + k + 1] * b[bStart + k + 1];
  }
  return k < length ? even + odd + a[aStart + k] * b[bStart + k] : even + odd;
}

/** 0, 1, …, length − 1. */
export function range(length: number): Int32Array {
  const indices = new Int32Array(length);
  for (let i = 0; i < length; i++) indices[i] = i;
  return indices;
}

/** The values at the given indices, in an array of the same type. */
export function gather<T extends Float64Array | Int32Array | Uint8Array>(
  values: T,
  at: ArrayLike<number>,
): T {
  const picked = new (values.constructor as new (length: number) => T)(at.length);
  for (let i = 0; i < at.length; i++) picked[i] = values[at[i]];
  return picked;
}

/** The indices that sort `values` upwards; ties keep their order, and NaN comes last. */
export function order(values: ArrayLike<number>): Int32Array {
  // Sorting the values alone needs no callback, and is several times as fast.
  const sorted = new Float64Array(values).sort();
  const indices = new Int32Array(sorted.length);
  const tiesPlaced = new Int32Array(sorted.length);
  for (let i = sorted.length - 1; i >= 0; i--) {
    const last = (countAtMost(sorted, values[i]) || sorted.length) - 1;
    indices[last - tiesPlaced[last]++] = i;
  }
  return indices;
}

/** How many of the sorted values are ≤ x. */
export function countAtMost(sorted: ArrayLike<number>, x: number): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] <= x) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** How many of the sorted, distinct values are < x. */
export function countBelow(sorted: ArrayLike<number>, x: number): number {
  const count = countAtMost(sorted, x);
  return count > 0 && sorted[count - 1] === x ? count - 1 : count;
}

/** The smallest of the sorted values with at least `share` of them at or below it. */
export function quantile(sorted: ArrayLike<number>, share: number): number {
  return sorted[Math.max(0, Math.ceil(share * sorted.length) - 1)];
}

/** The rows that share each label, in order of first appearance. */
export function groupRows<Label>(labels: ArrayLike<Label>): Map<Label, number[]> {
  const groups = new Map<Label, number[]>();
  for (let row = 0; row < labels.length; row++) {
    const group = groups.get(labels[row]);
    if (group) group.push(row);
    else groups.set(labels[row], [row]);
  }
  return groups;
}

/** Values with weights. With equal weights, `quantile` is the plain one; with no values it is undefined. */
export interface Distribution {
  quantile(share: number): number;
  shareAtMost(x: number): number;
  shareBelow(x: number): number;
}

export function distributionOf(values: Float64Array, weights: Float64Array): Distribution {
  const ranked = weights.every((weight) => weight === weights[0])
    ? undefined
    : order(values).filter((i) => weights[i] > 0);
  const sorted = ranked ? gather(values, ranked) : values.toSorted();
  const totals = ranked ? gather(weights, ranked) : sorted.map(() => 1);
  for (let i = 1; i < totals.length; i++) totals[i] += totals[i - 1];
  const total = totals[totals.length - 1];
  return {
    quantile: (share) => sorted[Math.min(sorted.length - 1, countBelow(totals, share * total))],
    shareBelow: (x) =>
      (totals[countAtMost(sorted, x - Math.max(Number.MIN_VALUE, Math.abs(x) * Number.EPSILON)) - 1] ?? 0) /
      total,
    shareAtMost: (x) => (totals[countAtMost(sorted, x) - 1] ?? 0) / total,
  };
}
