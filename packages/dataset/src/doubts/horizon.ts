import type { Warning } from "@tcsurv/core";
import { countAtMost, gather, range, sum } from "@tcsurv/core/numerics";
import { counted, distributionOf, greatest, percent, rounded, roundedTowards } from "@tcsurv/core/support";
import { inUnit } from "../own-words.ts";
import { casesIn, type StudyData } from "../study/study.ts";

function horizonDoubt(
  { blueprint: { roles, unit } }: StudyData,
  age: number,
  seen: (term: string) => string,
): Warning {
  const horizon = roundedTowards(1, age, 4);
  return {
    code: "horizon",
    remedies: [{ horizon }],
    message: `${seen(inUnit(rounded(horizon), { outcome: roles, unit }))} If follow-up stops at that age, as with a warranty's term, give \`horizon\` ${horizon}.`,
  };
}

/** Events that stop dead at some age, while cases run on. Where some never end, the hazard dies away by degrees instead. */
export function deadStopDoubts(study: StudyData): Warning[] {
  const { time, entry, event } = study.data;
  const rows = range(time.length);
  const events = rows.filter((row) => event[row]);
  const sizes = study.counts ?? time.map(() => 1);
  const { quantile } = distributionOf(gather(time, events), gather(sizes, events));
  const ages = gather(time, events).sort();
  const tally = (from: number, to: number): { seen: number; exposure: number } => ({
    seen: casesIn(
      study,
      events.filter((row) => time[row] > from && time[row] <= to),
    ),
    exposure: sum(
      time.map(
        (exit, row) => sizes[row] * Math.max(0, Math.min(exit, to) - Math.max(entry?.[row] ?? 0, from)),
      ),
    ),
  });
  const stopsAt = (age: number): boolean => {
    // Events that come only at renewals or checks stop between those too.
    const later = ages.subarray(Math.max(0, countAtMost(ages, age / 2) - 1), countAtMost(ages, age));
    const gap = greatest(later.map((at, i) => at - (later[i - 1] ?? at)));
    const whole = tally(0, age);
    const before = tally(0.8 * age, age);
    const after = tally(age + gap, 1.5 * age);
    const rate = before.seen / before.exposure;
    const due = rate * after.exposure;
    return (
      before.seen >= 8 &&
      3 * rate > whole.seen / whole.exposure &&
      due >= 15 &&
      tally(age, 1.5 * age).seen < 0.05 * due
    );
  };
  // A few are often let in after the term.
  const age = [0.98, 1].map(quantile).findLast((_, k, candidates) => stopsAt(candidates[k]));
  if (age === undefined) return [];
  const beyond = casesIn(
    study,
    rows.filter((row) => time[row] > age),
  );
  return [
    horizonDoubt(
      study,
      age,
      (term) =>
        `Events stop dead at ${term}, though ${counted(beyond, "case")} ran on. If later ones are not recorded, bounds and forecasts beyond that age are far too hopeful.`,
    ),
  ];
}

/** Running cases of many ages, of which a crowd share the oldest: they reached it at different times, and were followed no further. */
export function termDoubts(study: StudyData, running: Int32Array, ages: Float64Array): Warning[] {
  const oldest = greatest(ages);
  const sizes = new Map<number, number>();
  for (const [i, age] of ages.entries())
    sizes.set(age, (sizes.get(age) ?? 0) + (study.counts?.[running[i]] ?? 1));
  const crowd = sizes.get(oldest) ?? 0;
  sizes.delete(oldest);
  const total = casesIn(study, running);
  const isTerm =
    crowd >= Math.max(20, 0.1 * total, 3 * greatest([...sizes.values()])) &&
    sizes.size >= 3 &&
    crowd < 0.97 * total;
  if (!isTerm) return [];
  return [
    horizonDoubt(
      study,
      oldest,
      (term) =>
        `${percent(crowd / total, 0)} of the cases at risk have been followed for exactly ${term}, and none longer. They were forecast as if they were all that old today.`,
    ),
  ];
}
