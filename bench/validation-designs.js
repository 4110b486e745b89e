// Made-up patients for validating a risk, and the true value of each figure, which owes nothing to the code under test.
import { createRandom, normalQuantile } from "@tcsurv/core/numerics";

export const horizon = 5;

const usual = { rows: 500, effect: 0.8, rate: 0.08, dropout: 0.12, competing: 0, selective: 0, shared: 0 };

/** The model is fitted where the `effect` is 1, so its risks are too extreme for these rows. */
export const designs = Object.fromEntries(
  Object.entries({
    "500 rows": {},
    "100 rows": { rows: 100 },
    "rare events": { rows: 1000, rate: 0.008 },
    "heavy dropout": { dropout: 0.35 },
    weights: { isOversampled: true, options: { weights: "weight" } },
    "40 clusters": { shared: 0.6, options: { cluster: "site" } },
    "delayed entry": { hasEntry: true, options: { entry: "entry" } },
    "competing events": { competing: 0.08, options: { competing: ["competing"] } },
    "the frail drop out": { selective: 0.6 },
  }).map(([name, design]) => [name, { ...usual, ...design }]),
);

/** Hazards are constant, and follow-up ends at the very horizon. A site's patients are alike in `x` and in their luck. */
export function patientsOf(design, seed) {
  const { rows, effect, rate, dropout, competing, selective, shared, isOversampled, hasEntry } = design;
  const { uniform, normal } = createRandom(seed);
  const sites = Array.from({ length: 40 }, () => ({ x: normal(), luck: uniform() }));
  const patients = [];
  while (patients.length < rows) {
    const site = patients.length % sites.length;
    const x = shared * sites[site].x + Math.sqrt(1 - shared ** 2) * normal();
    const weight = isOversampled && x < 0 ? 4 : 1;
    if (uniform() > 1 / weight) continue;
    // Some draws fall in their site's half of the unit interval, which leaves their law uniform.
    const luck = uniform() < shared / 2 ? (Math.floor(2 * sites[site].luck) + uniform()) / 2 : uniform();
    const times = {
      event: -Math.log(luck) / (rate * Math.exp(effect * x)),
      competing: -Math.log(uniform()) / competing,
      none: Math.min(horizon, -Math.log(uniform()) / (dropout * Math.exp(selective * x))),
    };
    const time = Math.min(...Object.values(times));
    const how = Object.keys(times).find((key) => times[key] === time);
    const entry = hasEntry ? Math.floor(3 * uniform()) : 0;
    patients.push({ x, weight, site, entry, time: entry + time, how });
  }
  return patients;
}

const points = 300;
const steps = 100;
const total = (values) => values.reduce((sum, value) => sum + value, 0);

/** By quadrature over `x`, any entry, and time. With competing events, a case that one has ended stays at risk. */
export function truthOf(model, { effect, rate, dropout, competing, selective, hasEntry }) {
  const cases = (hasEntry ? [0, 1, 2] : [0])
    .flatMap((entry) =>
      Array.from({ length: points }, (_, k) => {
        const x = normalQuantile((k + 0.5) / points);
        const [{ survival }] = model.predict([{ x, entry }], { times: [entry + horizon] });
        const hazard = rate * Math.exp(effect * x);
        const incidence = (time) =>
          (hazard / (hazard + competing)) * -Math.expm1(-(hazard + competing) * time);
        const observed = (time) => Math.exp(-dropout * Math.exp(selective * x) * time);
        return { predicted: 1 - survival[0], incidence, observed, risk: incidence(horizon) };
      }),
    )
    .sort((a, b) => a.predicted - b.predicted);
  const meanOf = (value) => total(cases.map(value)) / cases.length;
  const risk = meanOf((one) => one.risk);
  const brier = meanOf((one) => one.risk * (1 - one.predicted) ** 2 + (1 - one.risk) * one.predicted ** 2);
  const uncensored = riskSetsOf(cases, () => 1);
  const censored = riskSetsOf(cases, (one, time) => one.observed(time));
  return {
    harrell: concordanceOf(censored),
    uno: concordanceOf(uncensored),
    auc: concordanceOf([{ ending: cases.map((one) => one.risk), lasting: cases.map((one) => 1 - one.risk) }]),
    brier,
    scaledBrier: 1 - brier / (risk * (1 - risk)),
    observedOverExpected: risk / meanOf((one) => one.predicted),
    slope: slopeOf(
      censored,
      cases.map(({ predicted }) => Math.log(-Math.log1p(-predicted))),
    ),
    riskAt: (predicted) => (cases.find((one) => one.predicted >= predicted) ?? cases.at(-1)).risk,
  };
}

/** In each short step of time, each case's chance of being seen to end, and to last. */
function riskSetsOf(cases, observed) {
  return Array.from({ length: steps }, (_, step) => {
    const [from, middle, to] = [0, 0.5, 1].map((part) => (horizon * (step + part)) / steps);
    return {
      ending: cases.map((one) => (one.incidence(to) - one.incidence(from)) * observed(one, middle)),
      lasting: cases.map((one) => (1 - one.incidence(middle)) * observed(one, middle)),
    };
  });
}

/** The cases are in rising order of their predicted risk. */
function concordanceOf(riskSets) {
  let concordant = 0;
  let comparable = 0;
  for (const { ending, lasting } of riskSets) {
    let below = 0;
    ending.forEach((chance, k) => {
      concordant += chance * (below + lasting[k] / 2);
      below += lasting[k];
    });
    comparable += total(ending) * below;
  }
  return concordant / comparable;
}

/** Where the expected score of Cox's model is 0, by bisection. */
function slopeOf(riskSets, logHazards) {
  const scoreAt = (slope) =>
    total(
      riskSets.map(({ ending, lasting }) => {
        const weights = lasting.map((chance, k) => chance * Math.exp(slope * logHazards[k]));
        const centre = total(weights.map((weight, k) => weight * logHazards[k])) / total(weights);
        return total(ending.map((chance, k) => chance * (logHazards[k] - centre)));
      }),
    );
  let low = 0;
  let high = 2;
  while (high - low > 1e-5) {
    const middle = (low + high) / 2;
    if (scoreAt(middle) > 0) low = middle;
    else high = middle;
  }
  return low;
}
