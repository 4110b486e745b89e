import { gather, range } from "@tcsurv/core/numerics";
import { quantile, quoted, subsample } from "@tcsurv/core/support";
import { vocabulary, wordsOf } from "../cells/words.ts";
import { rankCorrelation } from "../outcome/doubts/ranks.ts";
import { rowsWhere } from "../table/column.ts";
import { byOutcome, fewestRows, type Observed, type Suspect, unitRatios } from "./suspect.ts";

const totalWords = vocabulary(
  "total totals cum cumul cumulative sum lifetime ltv gesamt summe cumule acumulado totale",
);
/** The search is over pairs, so it is kept to the columns that go most with the time, and to a sample of rows. */
const mostTotals = 10;
const mostRows = 300;

/** Columns that grow while a case lasts: a rate times the time, or a start plus the time. */
export function totalLeaks(suspects: readonly Suspect[], sample: Observed): Map<Suspect, string> {
  const { rows } = subsample({}, range(sample.time.length), mostRows, "totals");
  const time = gather(sample.time, rows);
  const columns = suspects.flatMap((suspect) =>
    suspect.amounts ? { suspect, values: gather(suspect.amounts, rows) } : [],
  );
  const growing = columns
    .map((column) => ({ ...column, growth: Math.abs(growthOf(column.values, time, [...time.keys()])) || 0 }))
    .sort((a, b) => b.growth - a.growth)
    .slice(0, mostTotals);

  const leaks = new Map<Suspect, string>();
  const began = sample.years ? [{ suspect: undefined, values: gather(sample.years, rows) }] : [];
  const logTime = time.map(Math.log);
  for (const { suspect, values } of growing) {
    const others = columns.filter((other) => other.suspect !== suspect && !leaks.has(other.suspect));
    const rate = others.find((other) =>
      follows(
        values.map((value, i) => Math.log(value / other.values[i])),
        logTime,
        1,
      ),
    );
    // If the other column follows the time by itself, this one adds nothing.
    const start = others.find(
      (other) =>
        follows(
          values.map((value, i) => value - other.values[i]),
          time,
        ) &&
        !follows(
          other.values.map((value) => -value),
          time,
        ),
    );
    const year = [...others, ...began].find((other) => differsByTime(values, other.values, time));
    if (rate)
      leaks.set(suspect, `divided by ${quoted(rate.suspect.name)} is the time, as with a running total`);
    else if (start) leaks.set(suspect, `less ${quoted(start.suspect.name)} is the time`);
    else if (year)
      leaks.set(
        suspect,
        `less ${year.suspect ? quoted(year.suspect.name) : "the year of the start"} is the time, but for rounding`,
      );
    else if (isTotal(suspect, sample))
      leaks.set(suspect, "grows with the time of events and of censored rows alike, as a running total does");
  }
  return leaks;
}

function growthOf(values: Float64Array, time: Float64Array, rows: readonly number[]): number {
  const known = rows.filter((row) => !Number.isNaN(values[row]));
  return known.length < 2 * fewestRows ? 0 : rankCorrelation(gather(values, known), gather(time, known));
}

/** Whether two whole numbers, such as years or ages, are always within one of being the time apart. */
function differsByTime(later: Float64Array, earlier: Float64Array, time: Float64Array): boolean {
  if (!later.every((value) => Number.isInteger(value) || Number.isNaN(value))) return false;
  const rows = rowsWhere(time.length, (row) => !Number.isNaN(later[row] + earlier[row]));
  const gaps = Float64Array.from(rows, (row) => later[row] - earlier[row]);
  if (gaps.filter((gap) => gap < 0).length > 0.02 * rows.length) return false;
  return [...unitRatios, 1 / 52.18].some((ratio) => {
    const misses = (shift: number): number =>
      gaps.filter((gap, i) => Math.abs(gap - ratio * time[rows[(i + shift) % rows.length]]) > 1.01).length;
    // Against other rows' times it must often miss, or else it says nothing.
    const byChance = misses(rows.length >> 1);
    return byChance >= Math.max(1.5 * fewestRows, 0.15 * rows.length) && misses(0) <= 0.03 * byChance;
  });
}

/** An honest predictor goes with the time of events, but hardly with when rows are censored. */
function isTotal({ name, amounts }: Suspect, sample: Observed): boolean {
  const least = wordsOf(name).some((word) => totalWords.has(word)) ? 0.6 : 0.93;
  return byOutcome(sample).every((rows) => amounts && growthOf(amounts, sample.time, [...rows]) > least);
}

/** Whether y is a rising straight line in x, but for a small scatter. The slope is found unless it is given. */
function follows(y: Float64Array, x: Float64Array, given?: number): boolean {
  const rows = rowsWhere(x.length, (i) => Number.isFinite(x[i] + y[i]));
  if (rows.length < Math.max(2 * fewestRows, x.length / 2)) return false;
  // Nearly every pair of columns fails this, which spares the sorting. Rows far apart differ even in a sorted file.
  let along = 0;
  let against = 0;
  for (let i = 0, half = rows.length >> 1; i < half; i++) {
    const product = (x[rows[i]] - x[rows[i + half]]) * (y[rows[i]] - y[rows[i + half]]);
    along += Number(product > 0);
    against += Number(product < 0);
  }
  if (along < 2 * against) return false;
  const spreadOf = (value: (i: number) => number): number => {
    const sorted = Float64Array.from(rows, value).sort();
    return quantile(sorted, 0.9) - quantile(sorted, 0.1);
  };
  const across = spreadOf((i) => x[i]);
  const up = spreadOf((i) => y[i]);
  const slope = given ?? up / across;
  return up > 0 && spreadOf((i) => y[i] - slope * x[i]) < (given ? 0.15 : 0.1) * slope * across;
}
