import { countBelow, range, sum } from "@tcsurv/core/numerics";
import { type CaseData, quantile } from "@tcsurv/core/support";
import { clusterProducts } from "@tcsurv/describe/internal";

/** The events that the held-out curves expect of each row, in bands of age. */
export class ExpectedEvents {
  /** Where each band ends. The last takes in all that is later. */
  readonly ends: Float64Array;
  private readonly data: CaseData;
  /** By row and band: the hazard while the row was followed, and over the whole band. */
  private readonly expected: Float64Array;
  private readonly whole: Float64Array;

  constructor(data: CaseData, ends: Float64Array) {
    this.data = data;
    this.ends = ends;
    this.expected = new Float64Array(data.time.length * ends.length);
    this.whole = new Float64Array(data.time.length * ends.length);
  }

  /** The row was followed for the first `run` of the steps. */
  add(row: number, times: Float64Array, hazards: Float64Array, run: number): void {
    const { ends, expected, whole } = this;
    for (let j = 0, band = 0; j < hazards.length; j++) {
      while (band < ends.length - 1 && times[j] > ends[band]) band++;
      if (j < run) expected[row * ends.length + band] += hazards[j];
      if (times[j] <= ends[band]) whole[row * ends.length + band] += hazards[j];
    }
  }

  /** A row's hazard from the start of a band to the end of the last, however long it was followed. */
  wholeFrom(row: number, band: number): number {
    let total = 0;
    for (let at = band; at < this.ends.length; at++) total += this.whole[row * this.ends.length + at];
    return total;
  }

  /** Over all the bands. */
  expectedOf(row: number): number {
    return sum(this.expected.subarray(row * this.ends.length, (row + 1) * this.ends.length));
  }

  /** Each band's weighted events, and the variance of seen less expected that its weights and clusters allow. */
  totals(): Record<"seen" | "expected" | "variance", number>[] {
    const { data, ends } = this;
    const bands = data.time.map((time) => Math.min(ends.length - 1, countBelow(ends, time)));
    return Array.from(ends, (_, band) => {
      const seen = data.weights.map((weight, row) => weight * data.event[row] * Number(bands[row] === band));
      const expected = data.weights.map((weight, row) => weight * this.expected[row * ends.length + band]);
      const [variance] = clusterProducts(data, [seen.map((some, row) => some - expected[row])]);
      return { seen: sum(seen), expected: sum(expected), variance };
    });
  }
}

const ageBands = 4;

/** The time at which only a few rows are left. */
export const lastReliableTime = (times: Float64Array): number =>
  times.toSorted()[times.length - 1 - Math.min(10, Math.floor(times.length / 20))];

/** Bands with equally many events, up to that time. */
export function expectedEventsByAge(data: CaseData): ExpectedEvents {
  const last = lastReliableTime(data.time);
  const events = data.time.filter((_, row) => data.event[row]).sort();
  const inner = Array.from(range(ageBands - 1), (band) => quantile(events, (band + 1) / ageBands)).filter(
    (end) => end < last,
  );
  return new ExpectedEvents(data, Float64Array.from(new Set([...inner, last])));
}
