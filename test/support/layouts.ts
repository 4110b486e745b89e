// One made-up cohort with a known truth, written in every layout. A step of time is a day or a month, as the layout has it.
import { createRandom } from "@tcsurv/core/numerics";

/** The step on which the file was exported. Cases begin on every step up to it. */
export const today = 59;
/** The step of the back-test. */
export const cut = 36;
export const dayOf = (step) => new Date(Date.UTC(2023, 0, 1 + step)).toISOString().slice(0, 10);
export const monthOf = (step) =>
  `${2019 + Math.floor(step / 12)}-${String((step % 12) + 1).padStart(2, "0")}`;

const riskOf = ({ plan, size }) => Math.exp(0.7 * (plan === "trial") + 0.3 * (size - 2));
/** The chance of lasting beyond a whole number of steps. */
export const trueSurvival = (features, time) => Math.exp(-riskOf(features) * (time / 36) ** 1.3);
/** Of not having had the competing event, in each step. The event comes first at a tie. */
export const competingSurvival = 0.99;

export function cohort(count, seed) {
  const { uniform, below } = createRandom(seed);
  const cases = Array.from({ length: count }, (_, id) => {
    const features = { plan: uniform() < 0.4 ? "trial" : "paid", size: 1 + below(3) };
    const joined = below(today + 1);
    const life = Math.ceil(36 * (-Math.log(uniform()) / riskOf(features)) ** (1 / 1.3));
    const dropout = 1 + below(150);
    // One that left just before a date could not be told from one that is running.
    const watched = joined + dropout <= today - 3 && joined + dropout !== cut - 1 ? dropout : today - joined;
    const competingTime = Math.ceil(Math.log(uniform()) / Math.log(competingSurvival));
    const sampling = {
      weight: 1 + (id % 3),
      branch: `b${id % 60}`,
      region: id % 5 ? "east" : "west",
      copies: 1 + (id % 2),
    };
    const outcome = { time: Math.min(life, watched), gone: Number(life <= watched) };
    return {
      id,
      features,
      sampling,
      joined,
      life,
      watched,
      rival: competingTime,
      entry: below(10),
      ...outcome,
    };
  });
  // In this order, rows with counts expand to the same cases.
  return cases.sort(
    (a, b) =>
      a.time - b.time ||
      a.gone - b.gone ||
      a.features.plan.localeCompare(b.features.plan) ||
      a.features.size - b.features.size,
  );
}

const rowOf = (one, outcome) => ({ ...one.features, ...one.sampling, ...outcome });
const single = (write) => (cases) => cases.map((one) => rowOf(one, write(one)));
const tallied = (rows, keys, add) => {
  const tallies = new Map();
  for (const row of rows) {
    const key = keys.map((name) => row[name]).join();
    if (!tallies.has(key)) tallies.set(key, Object.fromEntries(keys.map((name) => [name, row[name]])));
    add(tallies.get(key), row);
  }
  return [...tallies.values()];
};
const plain = single(({ time, gone, watched }) => ({ time, gone, watched }));
const dated = (write) =>
  single(({ joined, time, gone }) => ({ from: write(joined), to: write(joined + time), gone }));

/** A case's follow-up in stretches of `length`. One that began today has none yet. */
const stretches = (length, write) => (cases) =>
  cases.flatMap((one) =>
    Array.from({ length: Math.ceil(one.time / length) }, (_, k) => {
      const to = Math.min(one.time, (k + 1) * length);
      const row = write({ ...one, from: k * length, to, last: Number(one.gone && to === one.time) });
      return rowOf(one, { id: `case ${one.id}`, ...row });
    }),
  );

const inspected = (write) => (cases) =>
  cases.map((one) => {
    const last = 3 * Math.floor(one.watched / 3);
    const found = 3 * Math.ceil(one.life / 3);
    return rowOf(
      one,
      write(found <= last ? { time: found, well: found - 3, gone: 1 } : { time: last, well: last, gone: 0 }),
    );
  });
const entered = (write) => (cases) => single(write)(cases.filter(({ entry, time }) => entry < time));
const competing = (write) =>
  single((one) => {
    const time = Math.min(one.time, one.rival);
    return write({
      ...one,
      time,
      how: one.gone && one.time === time ? "left" : one.rival === time ? "merged" : "stays",
    });
  });

const byTime = { time: "time", event: "gone" };
const byDates = { start: "from", end: "to", event: "gone" };
const features = ["plan", "size"];

/** Layouts with the same `facts` must give the same figures. Those with a `calendar` also know who was lost. */
export const layouts = [
  { name: "a time and an event", facts: "cases", options: byTime, write: plain },
  {
    name: "counts",
    facts: "cases",
    options: { ...byTime, count: "n" },
    write: (cases) =>
      tallied(plain(cases), [...features, "time", "gone"], (tally) => {
        tally.n = (tally.n ?? 0) + 1;
      }),
  },
  { name: "dates", facts: "cases", calendar: dayOf, options: byDates, write: dated(dayOf) },
  { name: "calendar months", facts: "cases", calendar: monthOf, options: byDates, write: dated(monthOf) },
  {
    name: "dates with open ends",
    facts: "cases",
    calendar: dayOf,
    options: { start: "from", end: "to", event: "to", lastSeen: "seen" },
    write: single(({ joined, time, gone }) => ({
      from: dayOf(joined),
      to: gone ? dayOf(joined + time) : "",
      seen: dayOf(joined + time),
    })),
  },
  { name: "no features", facts: "times", options: { ...byTime, features: [] }, write: plain },
  {
    name: "a life table",
    facts: "times",
    options: { time: "time", event: "failed", censoredCount: "censored", features: [] },
    write: (cases) =>
      tallied(plain(cases), ["time"], (tally, { gone }) => {
        tally.failed = (tally.failed ?? 0) + gone;
        tally.censored = (tally.censored ?? 0) + 1 - gone;
      }),
  },
  {
    name: "intervals",
    facts: "histories",
    options: { ...byDates, subject: "id" },
    write: stretches(8, ({ from, to, last }) => ({ from, to, gone: last })),
  },
  {
    name: "snapshots",
    facts: "histories",
    options: { ...byTime, subject: "id" },
    write: stretches(8, ({ to, last }) => ({ time: to, gone: last })),
  },
  {
    name: "visits",
    facts: "histories",
    options: { ...byTime, subject: "id", visit: "at" },
    write: stretches(8, ({ from, time, gone }) => ({ at: from, time, gone })),
  },
  {
    name: "dated intervals",
    facts: "histories",
    calendar: dayOf,
    options: { ...byDates, subject: "id" },
    write: stretches(8, ({ joined, from, to, last }) => ({
      from: dayOf(joined + from),
      to: dayOf(joined + to),
      gone: last,
    })),
  },
  {
    name: "dated visits",
    facts: "histories",
    calendar: monthOf,
    options: { ...byDates, subject: "id", visit: "at" },
    write: stretches(8, ({ joined, from, time, gone }) => ({
      from: monthOf(joined),
      at: monthOf(joined + from),
      to: monthOf(joined + time),
      gone,
    })),
  },
  {
    name: "snapshots by month",
    facts: "monthly histories",
    calendar: monthOf,
    isLarge: true,
    options: { time: "month", event: "gone", subject: "id" },
    write: stretches(1, ({ joined, to, last }) => ({ month: monthOf(joined + to), gone: last })),
  },
  {
    name: "snapshots that repeat their start",
    facts: "monthly histories",
    calendar: dayOf,
    isLarge: true,
    options: { ...byDates, subject: "id" },
    write: stretches(1, ({ joined, to, last }) => ({
      from: dayOf(joined),
      to: dayOf(joined + to),
      gone: last,
    })),
  },
  {
    name: "an event in every row",
    facts: "ends",
    options: byTime,
    write: single(({ life }) => ({ time: life, gone: 1 })),
  },
  {
    name: "all ended",
    facts: "ends",
    options: { time: "time", allEnded: true },
    write: single(({ life }) => ({ time: life })),
  },
  {
    name: "all ended, with dates",
    facts: "ends",
    calendar: dayOf,
    options: { start: "from", end: "to", allEnded: true },
    write: single(({ joined, life }) => ({ from: dayOf(joined), to: dayOf(joined + life) })),
  },
  {
    name: "even checks",
    facts: "checks",
    options: { ...byTime, checkedEvery: 3 },
    write: inspected(({ time, gone }) => ({ time, gone })),
  },
  {
    name: "the last check that found nothing",
    facts: "checks",
    options: { ...byTime, lastWell: "well" },
    write: inspected(({ time, well, gone }) => ({ time: gone ? time : "", well, gone })),
  },
  {
    name: "delayed entry",
    facts: "entries",
    options: { ...byTime, entry: "entry" },
    write: entered(({ entry, time, gone }) => ({ entry, time, gone })),
  },
  {
    name: "delayed entry, with dates",
    facts: "entries",
    calendar: dayOf,
    options: { ...byDates, entry: "entry" },
    write: entered(({ joined, entry, time, gone }) => ({
      from: dayOf(joined),
      entry: dayOf(joined + entry),
      to: dayOf(joined + time),
      gone,
    })),
  },
  {
    name: "competing events",
    facts: "competing",
    options: { time: "time", event: "how", eventValue: "left", competing: ["merged"] },
    write: competing(({ time, how }) => ({ time, how })),
  },
  {
    name: "competing events in their own column, with dates",
    facts: "competing",
    calendar: monthOf,
    options: { ...byDates, competing: ["merged"] },
    write: competing(({ joined, time, how }) => ({
      from: monthOf(joined),
      to: monthOf(joined + time),
      gone: Number(how === "left"),
      merged: Number(how === "merged"),
    })),
  },
].map((layout) => ({ ...layout, options: { features, ...layout.options } }));
