import { countAtMost, gather, normalTail, range, sum } from "@tcsurv/core/numerics";
import type { CaseData } from "@tcsurv/core/support";
import type { Dataset } from "@tcsurv/dataset/internal";

/** The smallest hashes of some rows. They are a sample that any other file's hashes can be compared with, and name nobody. */
interface Sketch {
  readonly hashes: readonly number[];
  /** The share of the rows that had no twin. */
  readonly unique: number;
  /** If many had twins, how many rows have each hash. */
  readonly counts?: readonly number[];
}

/** By which a later file is known to hold the fit's rows. It is of the cases that had the event, since those no longer change. */
export interface Fingerprint {
  readonly byFeatures: Sketch;
  /** For a dated file, whose features may have been overwritten since. */
  readonly byDates?: Sketch;
}

const sketchSize = 64;

/** A hash for each case with an event. `data` is the cases with their features. */
export function hashesOf(
  { cases, origins }: Dataset,
  data: CaseData,
): { byFeatures: Uint32Array; byDates?: Uint32Array } {
  const { values, columns } = data.features;
  const ended = range(data.time.length).filter((i) => data.event[i]);
  const starts = origins && gather(origins, cases.rows);
  return {
    byFeatures: Uint32Array.from(ended, (i) =>
      hashOf(values.subarray(i * columns, (i + 1) * columns), hashOf([data.time[i], starts?.[i] ?? 0])),
    ),
    byDates: starts && Uint32Array.from(ended, (i) => hashOf([data.time[i], starts[i]])),
  };
}

// In single precision, so that a file that was saved again with fewer digits still matches.
const number = new Float32Array(1);
const bits = new Uint32Array(number.buffer);

function hashOf(values: ArrayLike<number>, seed = 1): number {
  let hash = seed;
  for (let i = 0; i < values.length; i++) {
    number[0] = values[i];
    hash = Math.imul(hash ^ bits[0], 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
    hash ^= hash >>> 13;
  }
  return hash >>> 0;
}

function sketchOf(hashes: Uint32Array): Sketch {
  const sorted = hashes.toSorted();
  const firsts = sorted.filter((hash, i) => hash !== sorted[i - 1]);
  const alone = sorted.filter((hash, i) => hash !== sorted[i - 1] && hash !== sorted[i + 1]);
  const kept = [...firsts.subarray(0, sketchSize)];
  const unique = alone.length / hashes.length;
  return { hashes: kept, unique, ...(unique < 0.9 && { counts: countsOf(kept, sorted) }) };
}

const countsOf = (some: readonly number[], sorted: Uint32Array): number[] =>
  some.map((hash) => countAtMost(sorted, hash) - countAtMost(sorted, hash - 1));

/** Whether hardly any hash has fewer rows than it had, where another sample, `scale` times as large, would have fewer of many. */
export function keepsCounts(
  { hashes: kept, counts = [] }: Sketch,
  hashes: Uint32Array,
  scale: number,
): boolean {
  const now = countsOf(kept, hashes.toSorted());
  const lacking = sum(counts.map((count, k) => Math.max(0, count - now[k])));
  const byChance = sum(
    counts.map((count) => {
      const spread = Math.sqrt(count * (1 + scale));
      const z = (count * (scale - 1)) / spread;
      return spread * (Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI) - z * normalTail(z));
    }),
  );
  return byChance >= 15 && lacking < 0.12 * byChance;
}

export function fingerprintOf(dataset: Dataset, data: CaseData): Fingerprint {
  const { byFeatures, byDates } = hashesOf(dataset, data);
  return { byFeatures: sketchOf(byFeatures), ...(byDates && { byDates: sketchOf(byDates) }) };
}

/** The share of some rows that are among the sketched ones, and the share that would seem so by chance. */
export function overlapWith(
  sketch: Sketch,
  hashes: Uint32Array,
): { share: number; matches: number; byChance: number } {
  const own = new Set(sketch.hashes);
  const reach = own.size < sketchSize ? Infinity : sketch.hashes[own.size - 1];
  const compared = [...new Set(hashes.filter((hash) => hash <= reach))];
  const matches = compared.filter((hash) => own.has(hash)).length;
  return { share: matches / compared.length || 0, matches, byChance: 1 - sketch.unique };
}
