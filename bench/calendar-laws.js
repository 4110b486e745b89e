// Customers who join over four years, under calendars that are not steady. Their truth is known. The tests use them too.
import { createRandom } from "@tcsurv/core/numerics";

export const lastDay = 1461;
export const dayText = (day) => new Date(Date.UTC(2020, 6, 1 + day)).toISOString().slice(0, 10);
export const dayOf = (text) => (Date.parse(text) - Date.parse(dayText(0))) / 864e5;
export const exported = { start: "joined", end: "left", event: "left", studyEnd: dayText(lastDay) };
const years = (day) => (day - lastDay) / 365.25;
const renewals = new Set(
  [0, 1, 2, 3, 4, 5].map((year) => (Date.UTC(2020 + year, 6, 21) - Date.UTC(2020, 6, 1)) / 864e5),
);

/**
 * `onDay` and `ofCohort` multiply the hazard. It is otherwise Weibull's, with a mean life near 700 days. Events are recorded
 * `delay` days late on average, and those before `purged` are deleted with their rows.
 */
export const laws = {
  steady: {},
  "wearing out": { shape: 2.5 },
  "early leavers": { shape: 0.6 },
  "wearing out, watched from one date": {
    shape: 2.5,
    from: -1500,
    purged: 0,
    options: { entry: dayText(-1) },
  },
  "a rise of 30% a year": { onDay: (day) => 1.3 ** (years(day) + 1.5) },
  "the same, wearing out, watched from one date": {
    onDay: (day) => 1.3 ** (years(day) + 1.5),
    shape: 2.5,
    from: -1500,
    purged: 0,
    options: { entry: dayText(-1) },
  },
  "a fall of 25% a year": { onDay: (day) => 0.75 ** (years(day) + 1.5) },
  "reported 90 days late": { delay: 90 },
  "reported late, and rising": { delay: 60, onDay: (day) => 1.3 ** (years(day) + 1.5) },
  "halved once": { onDay: (day) => (years(day) < -2.4 ? 1.6 : 0.8) },
  "doubled once": { onDay: (day) => (years(day) < -1.5 ? 0.7 : 1.4) },
  "fell, then rose": {
    onDay: (day) =>
      years(day) < -1 ? 0.7 * 0.7 ** (years(day) + 1) : 0.7 * 1.9 ** Math.min(1, years(day) + 1),
  },
  "a bad half year": { onDay: (day) => (Math.abs(years(day) + 2) < 0.25 ? 2.5 : 1) },
  "worse cohorts": { ofCohort: (day) => (years(day) < -1.5 ? 0.8 : 1.8) },
  "early leavers deleted": { purged: lastDay - 730 },
  "a yearly cycle": { onDay: (day) => 1 + 0.5 * Math.sin(2 * Math.PI * (years(day) + 0.08)) },
  "a renewal day": { onDay: (day) => (renewals.has(day) ? 120 : 0.7) },
};

/** Cases that join evenly from day `from` until `to`. */
export function subscribers(law, count, seed, { from = law.from ?? 0, to = lastDay + 1 } = {}) {
  const { onDay = () => 1, ofCohort = () => 1, shape = 1, delay = 0, purged = -Infinity, cured = 0 } = law;
  const { uniform, normal, below } = createRandom(seed);
  const ageing = Float64Array.from(
    { length: 6000 },
    (_, age) => ((age + 1) / 750) ** shape - (age / 750) ** shape,
  );
  const factors = Float64Array.from({ length: 7500 }, (_, k) => onDay(k - 1500));
  const cases = Array.from({ length: count }, () => {
    const day = from + below(to - from);
    const features = { plan: uniform() < 0.4 ? "a" : "b", x: Number(normal().toFixed(2)) };
    const risk = Math.exp(0.5 * features.x + 0.4 * (features.plan === "a") - 0.16) * ofCohort(day);
    const hazardAt = (age) => risk * ageing[age - 1] * factors[1500 + day + age];
    const survival = (until) => {
      let gathered = 0;
      for (let age = 1; age <= until; age++) gathered += hazardAt(age);
      return cured + (1 - cured) * Math.exp(-gathered);
    };
    let life = 0;
    for (
      let left = uniform() < cured ? Infinity : -Math.log(uniform());
      left > 0 && day + life <= lastDay + 400;
      left -= hazardAt(life)
    )
      life++;
    const isRecorded = day + life - delay * Math.log(uniform()) <= lastDay;
    const rowOn = (date) => ({
      joined: dayText(day),
      left: day + life <= date ? dayText(day + life) : "",
      ...features,
    });
    return { row: rowOn(isRecorded ? lastDay : -Infinity), rowOn, day, left: day + life, survival };
  });
  return cases.filter(({ left }) => left >= purged);
}

/** Machines that wear out, each watched for 400 days from an age below `oldestEntry`. A second cause may wear as fast. */
export function machines(count, seed, { oldestEntry = 600, hasCompeting = false } = {}) {
  const { uniform, normal } = createRandom(seed);
  return Array.from({ length: count }, () => {
    const entry = Math.floor(oldestEntry * uniform());
    const x = Number(normal().toFixed(2));
    const rate = Math.exp(0.4 * x) / 1500 ** 3;
    const life = Math.ceil((entry ** 3 - Math.log(uniform()) / rate) ** (1 / 3));
    const competingTime = Math.ceil((entry ** 3 - Math.log(uniform()) / rate) ** (1 / 3));
    const days = Math.min(life, hasCompeting ? competingTime : Infinity, entry + (oldestEntry ? 400 : 1000));
    const failed = life === days ? 1 : hasCompeting && competingTime === days ? 2 : 0;
    return { row: { entry, days, failed, x }, survival: (age) => Math.exp(-rate * age ** 3) };
  });
}
