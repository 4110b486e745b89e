// Made-up files whose truth is known, for the promises that need dates or checks. The tests use them too.
import { createRandom, normalQuantile, normalTail } from "@tcsurv/core/numerics";

export const exportDay = 1826;
export const dateOf = (day) => new Date(Date.UTC(2019, 0, 1 + day)).toISOString().slice(0, 10);
export const dated = { start: "joined", end: "left", event: "left", studyEnd: dateOf(exportDay) };
export const mean = (values) => values.reduce((total, value) => total + value, 0) / values.length;

/**
 * Customers who join evenly from day `from` until `to`. Their hazards are proportional, and rise and fall with age as a
 * log-normal's does. `rise` is the ratio for joining a year later, and `shared` the spread of a branch's log hazard.
 */
export function customers(count, seed, { rise = 1, shared = 0, from = 0, to = exportDay } = {}) {
  const { uniform, normal, below } = createRandom(seed);
  const branches = Array.from({ length: 50 }, () => shared * normal());
  return Array.from({ length: count }, () => {
    const day = from + below(to - from);
    const branch = below(50);
    const use = normal();
    const plan = uniform() < 0.2 ? "trial" : "paid";
    const risk =
      Math.exp(0.5 * use + 0.6 * (plan === "trial") + branches[branch]) *
      rise ** ((day - exportDay / 2) / 365.25);
    const survival = (days) => (days > 0 ? normalTail((Math.log(days) - 6.8) / 0.9) ** risk : 1);
    const quantile = (share) => Math.ceil(Math.exp(6.8 - 0.9 * normalQuantile((1 - share) ** (1 / risk))));
    const left = day + quantile(uniform());
    const row = {
      joined: dateOf(day),
      left: left > exportDay ? "" : dateOf(left),
      plan,
      use,
      ...(shared && { branch }),
    };
    return { row, day, left, survival, quantile };
  });
}

/** Parts whose cracks are found at checks, which are `gapOf` apart and stop at random. Their median life is 13. */
export function inspected(count, seed, gapOf) {
  const random = createRandom(seed);
  return Array.from({ length: count }, () => {
    const load = random.normal();
    const survival = (time) => (time > 0 ? normalTail((Math.log(time / 13) + 0.4 * load) / 0.6) : 1);
    const life = 13 * Math.exp(0.6 * random.normal() - 0.4 * load);
    const watched = 6 + 30 * random.uniform();
    let well = 0;
    let check = gapOf(random, 0);
    while (check < life && check <= watched) {
      well = check;
      check = check + gapOf(random, check);
    }
    const cracked = Number(check <= watched);
    return { row: { load, well, months: cracked ? check : well, cracked }, survival };
  });
}

/** The exact chance that a count of independent events falls within the limits. */
export function chanceWithin({ lower, upper }, chances) {
  const law = new Float64Array(upper + 1).fill(1, 0, 1);
  for (const chance of chances)
    for (let k = upper; k >= 0; k--) law[k] = law[k] * (1 - chance) + (law[k - 1] ?? 0) * chance;
  return law.subarray(lower).reduce((total, chance) => total + chance, 0);
}

export const tableLine = (...cells) =>
  console.log(
    `| ${cells.map((cell) => (Number.isInteger(cell) ? cell : (cell.toFixed?.(3) ?? cell))).join(" | ")} |`,
  );
