// Writes the made-up files of the walk-throughs into examples/.
import { writeFileSync } from "node:fs";
import { createRandom } from "@tcsurv/core/numerics";

const { uniform, normal, below } = createRandom(1);
const oneOf = (...values) => values[below(values.length)];
const waiting = (mean, shape = 1) => mean * (-Math.log(1 - uniform())) ** (1 / shape);
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i)).flat();
function write(name, rows) {
  const lines = [Object.keys(rows[0]), ...rows.map(Object.values)];
  writeFileSync(new URL(`../examples/${name}.csv`, import.meta.url), `${lines.join("\n")}\n`);
}

function patient(i, frailty = 1) {
  const ARM = oneOf("placebo", "active");
  const AGE = 45 + below(40);
  const STAGE = oneOf("I", "II", "II", "III");
  const relapse = waiting(2600 * { I: 1.6, II: 1, III: 0.5 }[STAGE] * (ARM === "active" ? 1.6 : 1), 1.3);
  const death = Math.min(waiting(5000 * Math.exp((65 - AGE) / 20), 1.3), relapse + waiting(500)) / frailty;
  // At the next scan.
  const found = 90 * Math.ceil(relapse / 90);
  const observed = Math.min(1100 + below(1500), waiting(9000));
  const endpoint = (PARAMCD, ends, description) => ({
    USUBJID: `T-${1001 + i}`,
    PARAMCD,
    ARM,
    AGE,
    STAGE,
    AVAL: Math.ceil(Math.min(ends, observed)),
    CNSR: Number(ends > observed),
    EVNTDESC: ends > observed ? "censored" : description,
  });
  return [
    endpoint("OS", death, "death"),
    endpoint("RFS", Math.min(found, death), found < death ? "relapse" : "death"),
  ];
}
write("trial", times(600, patient));

function customer(i) {
  const date = (day) => new Date(Date.UTC(2021, 0, 1 + day)).toISOString().slice(0, 10);
  const plan = oneOf("basic", "basic", "team", "business");
  const seats = 1 + below(20);
  const channel = oneOf("web", "partner");
  const joined = below(1276);
  const left =
    joined + Math.ceil(Math.exp({ basic: 5.3, team: 6, business: 6.6 }[plan] + seats / 30 + 0.9 * normal()));
  return {
    customer_id: `C${10_001 + i}`,
    joined: date(joined),
    left: left > 1276 ? "" : date(left),
    plan,
    seats,
    channel,
  };
}
write("subscriptions", times(1500, customer));

function batch(i) {
  const supplier = ["north", "south"][i % 2];
  const celsius = [60, 80][i >> 1];
  const lives = times(1500, () => 50 * Math.ceil(waiting([7000, 5000][i % 2] / (1 + (i >> 1)), 2) / 50));
  const row = (hours, state, quantity) => ({ supplier, celsius, hours, state, quantity });
  const failures = times(40, (k) =>
    row(50 * (k + 1), "failed", lives.filter((life) => life === 50 * (k + 1)).length),
  );
  return [
    ...failures.filter(({ quantity }) => quantity > 0),
    row(2000, "working", lives.filter((life) => life > 2000).length),
  ];
}
write("bearings", times(4, batch));

function pump(i) {
  const rows = [];
  const duty = oneOf("light", "heavy");
  const watched = 6 + below(24);
  for (let month = 1, vibration = 1 + uniform(); month <= watched && !rows.at(-1)?.failed; month++) {
    const failed = Number(uniform() < 0.001 * Math.exp(vibration));
    rows.push({ pump_id: `P${101 + i}`, month, duty, vibration: vibration.toFixed(2), failed });
    vibration += uniform() * (duty === "heavy" ? 0.5 : 0.25);
  }
  return rows;
}
write("pumps", times(250, pump));

write(
  "trial-later",
  times(200, (i) => patient(600 + i)[0]),
);
write("pumps-today", [
  { pump_id: "P401", month: 6, duty: "light", vibration: 2.1 },
  { pump_id: "P402", month: 6, duty: "heavy", vibration: 3.9 },
]);

// Its patients are frailer than the first hospital's, whatever their features.
write(
  "second-hospital",
  times(180, (i) => patient(2000 + i, 2.2)[0]),
);
