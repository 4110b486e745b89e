import { countAtMost, countBelow, range, sum } from "@tcsurv/core/numerics";
import { type CaseData, greatest, least } from "@tcsurv/core/support";

/** Weighted events, seen and expected, by band of age and by tick of some date: `[band * ticks + tick]`. */
export interface LexisTable {
  readonly ticks: number;
  readonly bands: number;
  readonly seen: Float64Array;
  readonly expected: Float64Array;
}

/**
 * A Lexis diagram: a study on the two clocks of age and the calendar. Events are expected as if the calendar made no
 * difference.
 */
export interface Lexis {
  /** The length of a tick, and the first tick's number. */
  readonly tick: number;
  readonly first: number;
  /** By the date of the event, and by the date on which the case began. */
  readonly byPeriod: LexisTable;
  readonly byCohort: LexisTable;
  /** The weight of the cases at risk in each tick. */
  readonly atRisk: Float64Array;
}

const mostBands = 12;
const eventsPerBand = 30;

/** `data` is on the clock of age, and `risks` are relative hazards. `tick` is a length on both clocks. */
export function lexisOf(data: CaseData, origins: Float64Array, risks: Float64Array, tick: number): Lexis {
  const tickOf = (date: number): number => Math.floor(date / tick + 1e-9);
  const born = origins.map(tickOf);
  const last = origins.map((origin, row) => tickOf(origin + data.time[row]) - born[row]);
  // A late entrant is at risk from the tick after its entry.
  const from = origins.map((origin, row) =>
    data.entry?.[row] ? tickOf(origin + data.entry[row]) - born[row] + 1 : 0,
  );
  const rows = range(born.length).filter((row) => from[row] <= last[row]);
  const events = rows.filter((row) => data.event[row]);
  const eventAges = Float64Array.from(events, (row) => last[row]).sort();
  const ages = Float64Array.from(new Set(eventAges));
  const spanOf = (row: number): number[] => [countBelow(ages, from[row]), countAtMost(ages, last[row])];

  // Breslow's hazard at each age that has an event.
  const changes = new Float64Array(ages.length + 1);
  const hazards = new Float64Array(ages.length);
  for (const row of rows) {
    const [start, stop] = spanOf(row);
    changes[start] += data.weights[row] * risks[row];
    changes[stop] -= data.weights[row] * risks[row];
    if (data.event[row]) hazards[stop - 1] += data.weights[row];
  }
  const riskSets = ages.slice();
  for (let j = 0; j < ages.length; j++) {
    riskSets[j] = (riskSets[j - 1] ?? 0) + changes[j];
    hazards[j] = riskSets[j] > 0 ? hazards[j] / riskSets[j] : 0;
  }

  const bands = Math.max(1, Math.min(mostBands, Math.floor(events.length / eventsPerBand)));
  const bandAt = Int32Array.from(ages, (age) =>
    Math.floor((bands * countAtMost(eventAges, age - 1)) / events.length),
  );
  const first = least(born);
  const ticks = greatest(born.map((date, row) => date + last[row])) - first + 1;
  const [byPeriod, byCohort] = [ticks, greatest(born) - first + 1].map((length) => ({
    ticks: length,
    bands,
    seen: new Float64Array(bands * length),
    expected: new Float64Array(bands * length),
  }));
  const atRisk = new Float64Array(ticks + 1);
  const cells = Int32Array.from(ages, (age, j) => bandAt[j] * ticks + age);
  for (const row of rows) {
    const [start, stop] = spanOf(row);
    const cohort = born[row] - first;
    atRisk[cohort + from[row]] += data.weights[row];
    atRisk[cohort + last[row] + 1] -= data.weights[row];
    const size = data.weights[row] * risks[row];
    for (let j = start; j < stop; j++) {
      byPeriod.expected[cells[j] + cohort] += size * hazards[j];
      byCohort.expected[bandAt[j] * byCohort.ticks + cohort] += size * hazards[j];
    }
    if (!data.event[row]) continue;
    // Its own event is no reason to expect one on that very day. This would hide a quarter of a spike.
    const own = Math.min(0.5, size / riskSets[stop - 1]) * (data.weights[row] / (data.counts?.[row] ?? 1));
    byPeriod.expected[cells[stop - 1] + cohort] -= own;
    byPeriod.seen[cells[stop - 1] + cohort] += data.weights[row];
    byCohort.seen[bandAt[stop - 1] * byCohort.ticks + cohort] += data.weights[row];
  }
  for (let k = 1; k < ticks; k++) atRisk[k] += atRisk[k - 1];
  return { tick, first, byPeriod: adjusted(byPeriod, () => 1), byCohort, atRisk };
}

/** One of a table's two parts, over all ages. */
export function byTick({ ticks }: LexisTable, values: Float64Array): Float64Array {
  const totals = new Float64Array(ticks);
  for (let start = 0; start < values.length; start += ticks)
    for (let tick = 0; tick < ticks; tick++) totals[tick] += values[start + tick];
  return totals;
}

/** With each tick's hazard multiplied by its factor, and each band's refitted to the events that it saw. */
export function adjusted(table: LexisTable, factorAt: (tick: number) => number): LexisTable {
  const { ticks, bands, seen } = table;
  const factors = Float64Array.from(range(ticks), factorAt);
  const expected = table.expected.slice();
  for (let start = 0; start < bands * ticks; start += ticks) {
    let events = 0;
    let total = 0;
    for (let tick = 0; tick < ticks; tick++) {
      events += seen[start + tick];
      total += expected[start + tick] *= factors[tick];
    }
    for (let tick = 0; tick < ticks; tick++) expected[start + tick] *= events / total || 0;
  }
  return { ...table, expected };
}

/** The ticks at which anyone was at risk, cut into about `most` runs of equal length. Each edge is the first tick of a run. */
export function edgesOf(table: LexisTable, most: number): Int32Array {
  const start = Math.max(
    0,
    byTick(table, table.expected).findIndex((some) => some > 0),
  );
  const length = Math.ceil((table.ticks - start) / most);
  // The latest run matters most, so it is a whole one.
  const count = Math.ceil((table.ticks - start) / length);
  return range(count + 1).map((k) => Math.max(start, table.ticks - (count - k) * length));
}

/** The table with a tick for each run between two `edges`. */
export function binned({ ticks, bands, seen, expected }: LexisTable, edges: Int32Array): LexisTable {
  const bins = edges.length - 1;
  const added = (values: Float64Array): Float64Array =>
    Float64Array.from(range(bands * bins), (at) => {
      const start = Math.floor(at / bins) * ticks;
      return sum(values.subarray(start + edges[at % bins], start + edges[(at % bins) + 1]));
    });
  return { ticks: bins, bands, seen: added(seen), expected: added(expected) };
}
