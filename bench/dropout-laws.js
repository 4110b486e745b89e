// Patients with one feature, who join over the `years` of a study and may drop out. Times are in years.
import { createRandom } from "@tcsurv/core/numerics";

const hazardBy = (x, time) => Math.exp(0.8 * x) * (time / 6) ** 1.3;

/** The yearly rate of dropping out, and the length of the study. */
export const dropoutLaws = {
  usual: { leaving: () => 0.25, years: 12 },
  "the frail leave": { leaving: (x) => 0.4 * Math.exp(1.2 * x), years: 12 },
  "a short study": { leaving: () => 0.4, years: 2.5 },
};

/** What happens after dropping out is never seen, so the rows are the same whatever the ratio. */
export function patientsWhoDropOut({ leaving, years }, count, seed) {
  const { uniform } = createRandom(seed);
  const rows = Array.from({ length: count }, () => {
    const x = 2 * uniform() - 1;
    const joined = 2000 + years * uniform();
    const life = 6 * (-Math.log(uniform()) / Math.exp(0.8 * x)) ** (1 / 1.3);
    const left = -Math.log(uniform()) / leaving(x);
    const ended = Math.min(joined + life, joined + left, 2000 + years);
    return { x, joined, ended, died: Number(ended === joined + life) };
  });
  return { rows, outcome: { start: "joined", end: "ended", event: "died", features: ["x"] } };
}

/** The true chance of lasting until `bound`, with the hazard multiplied by `ratio` from dropping out. */
export function coverageWithDropouts({ leaving }, x, bound, ratio) {
  const rate = leaving(x);
  const steps = 100;
  let chance = Math.exp(-rate * bound - hazardBy(x, bound));
  for (let k = 0; k < steps; k++) {
    const leaves = Math.exp((-rate * bound * k) / steps) - Math.exp((-rate * bound * (k + 1)) / steps);
    const before = hazardBy(x, (bound * (k + 0.5)) / steps);
    chance += leaves * Math.exp(-before - ratio * (hazardBy(x, bound) - before));
  }
  return chance;
}
