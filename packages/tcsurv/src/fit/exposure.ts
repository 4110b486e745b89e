import { eventCount } from "@tcsurv/core/data";
import { countBelow, range, sum } from "@tcsurv/core/numerics";
import { type CaseData, greatest, least, quantile } from "@tcsurv/core/support";
import { clusterProducts } from "@tcsurv/describe/internal";

/** The events that the held-out curves expect of each row, in bands of some clock. */
export class Exposure {
  /** Where each band ends. The last takes in all that is later. */
  readonly ends: Float64Array;
  /** Each row's reading of that clock when it enters. */
  readonly starts: Float64Array;
  private readonly data: CaseData;
  /** By row and band. */
  private readonly expected: Float64Array;

  constructor(data: CaseData, starts: Float64Array, ends: Float64Array) {
    this.data = data;
    this.starts = starts;
    this.ends = ends;
    this.expected = new Float64Array(starts.length * ends.length);
  }

  add(row: number, times: Float64Array, hazards: Float64Array): void {
    const { ends, expected } = this;
    for (let j = 0, band = 0; j < hazards.length; j++) {
      while (band < ends.length - 1 && this.starts[row] + times[j] > ends[band]) band++;
      expected[row * ends.length + band] += hazards[j];
    }
  }

  /** Over all the bands. */
  expectedOf(row: number): number {
    return sum(this.expected.subarray(row * this.ends.length, (row + 1) * this.ends.length));
  }

  /** Each band's weighted events, and the variance of seen less expected that its weights and clusters allow. */
  totals(): Record<"seen" | "expected" | "variance", number>[] {
    const { data, starts, ends } = this;
    const bands = starts.map((start, row) =>
      Math.min(ends.length - 1, countBelow(ends, start + data.time[row])),
    );
    return Array.from(ends, (_, band) => {
      const seen = data.weights.map((weight, row) => weight * data.event[row] * Number(bands[row] === band));
      const expected = data.weights.map((weight, row) => weight * this.expected[row * ends.length + band]);
      const [variance] = clusterProducts(data, [seen.map((some, row) => some - expected[row])]);
      return { seen: sum(seen), expected: sum(expected), variance };
    });
  }
}

const [ageBands, mostPeriods, eventsPerPeriod] = [4, 12, 25];

/** Bands with equally many events, up to the age at which only a few rows are left. */
export function exposureByAge(data: CaseData): Exposure {
  const sorted = data.time.toSorted();
  const last = sorted[sorted.length - 1 - Math.min(10, Math.floor(sorted.length / 20))];
  const events = data.time.filter((_, row) => data.event[row]).sort();
  const inner = Array.from(range(ageBands - 1), (band) => quantile(events, (band + 1) / ageBands)).filter(
    (end) => end < last,
  );
  return new Exposure(
    data,
    data.time.map(() => 0),
    Float64Array.from(new Set([...inner, last])),
  );
}

/** Periods of equal length. */
export function exposureByPeriod(data: CaseData, entryDates: Float64Array): Exposure {
  const [first, last] = [least(entryDates), greatest(entryDates.map((date, row) => date + data.time[row]))];
  const count = Math.max(2, Math.min(mostPeriods, Math.floor(eventCount(data) / eventsPerPeriod)));
  return new Exposure(
    data,
    entryDates,
    Float64Array.from(range(count), (k) => first + ((k + 1) * (last - first)) / count),
  );
}
