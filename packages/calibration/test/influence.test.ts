import fc from "fast-check";
import { expect, test } from "vitest";
import { mean } from "../../../test/support/data.ts";
import { expectClose } from "../../../test/support/expect.ts";
import { Influence } from "../src/influence/influence.ts";
import { noEnd } from "../src/kinds/kind.ts";
import { curvesFrom } from "./curves.ts";

const times = Float64Array.of(1, 2, 3, 4, 5, 6);

/** The rows' own Aalen–Johansen curves, with events before censoring at a tied time. */
function ownCurves(rows) {
  const curves = { survival: [], censoring: [], competing: [] };
  let s = 1;
  let g = 1;
  let q = 0;
  for (const time of times) {
    const atRisk = rows.filter(([y]) => y >= time).length;
    const [censored, failed, competed] = [0, 1, 2].map(
      (code) => rows.filter(([y, outcome]) => y === time && outcome === code).length,
    );
    q += (s * competed) / (atRisk || 1);
    s *= 1 - (failed + competed) / (atRisk || 1);
    g *= 1 - censored / (atRisk - failed - competed || 1);
    curves.survival.push(s);
    curves.censoring.push(g);
    curves.competing.push(q);
  }
  return curves;
}

/** Covered unless the event falls before the step `from` or after the step `to`. */
function influenceOf(curves, [y, outcome], from, to = noEnd) {
  const influence = new Influence(times, 1);
  influence.ends.lower[0] = from;
  influence.ends.upper[0] = to;
  influence.compute(curvesFrom(curves), y, ["censored", "event", "competed"][outcome]);
  return influence;
}

const impliedVariance = ({ impliedMean, impliedSquare }) => impliedSquare[0] - impliedMean[0] ** 2;
const variance = (values) => mean(values.map((value) => value ** 2)) - mean(values) ** 2;

test.each([
  ["T ≥ 5", [1, 0, 1, 0, 1, 0, 1, 0], 4, noEnd, [0, 6, 0, 6, -3, 9, 9, 9], 9 / 16, 81 / 256],
  ["2 ≤ T ≤ 4", [1, 0, 1, 0, 1, 0, 1, 0], 1, 3, [0, 2, 8, 2, 11, -1, -1, -1], 5 / 16, 73 / 256],
  [
    "no event of cause 1 before 5",
    [1, 0, 2, 0, 1, 0, 1, 0],
    4,
    noEnd,
    [0, 6, 8, 6, -3, 9, 9, 9],
    11 / 16,
    73 / 256,
  ],
])("eight rows give the values worked by hand for %s", (_, outcomes, from, to, eighths, estimate, spread) => {
  const rows = [1, 2, 2, 3, 4, 4, 5, 6].map((y, row) => [y, outcomes[row]]);
  const curves = ownCurves(rows);
  const influences = rows.map((row) => influenceOf(curves, row, from, to));
  const values = influences.map(({ value }) => value[0]);
  expectClose(
    values.map((value) => 8 * value),
    eighths,
  );
  expectClose([mean(values), influences[0].plugIn[0], variance(values)], [estimate, estimate, spread]);
  // The implied variance counts the step at the lower end, so it is this one's for an end one step sooner.
  expectClose(impliedVariance(influenceOf(curves, rows[0], from - 1, to)), spread);
});

/** Ends, and outcome codes to go with them: an upper end is for data with one kind of event. */
const promises = fc.oneof(
  fc.record({ from: fc.nat(5), to: fc.constant(noEnd), codes: fc.constantFrom(1, 2) }),
  fc.tuple(fc.nat(5), fc.nat(5)).map(([a, b]) => ({ from: Math.min(a, b), to: Math.max(a, b), codes: 1 })),
);
const rowsFor = (codes) =>
  fc.array(fc.tuple(fc.integer({ min: 1, max: 6 }), fc.nat(codes)), { maxLength: 30 });
const cases = promises.chain((promise) =>
  fc.tuple(fc.constant(promise), rowsFor(promise.codes), rowsFor(promise.codes)),
);
const isCovered = ([y, outcome], from, to) =>
  outcome === 2 || (y >= times[from] && y <= (times[to] ?? Infinity));

test("with the rows' own curves, mean φ is M₀ and the variance seen is the one implied", () =>
  fc.assert(
    fc.property(cases, ([{ from, to }, some]) => {
      // One row that lasts to the end keeps G above 0.
      const rows = [...some, [6, 1]];
      const curves = ownCurves(rows);
      const values = rows.map((row) => influenceOf(curves, row, from, to).value[0]);
      expectClose(mean(values), influenceOf(curves, rows[0], from, to).plugIn[0]);
      expectClose(variance(values), impliedVariance(influenceOf(curves, rows[0], from - 1, to)));
    }),
    { numRuns: 300 },
  ));

test("with G = 1, φ says whether the row was covered, whatever the curves and even off their grid", () =>
  fc.assert(
    fc.property(cases, fc.constantFrom(0, -0.5, 0.5), ([{ from, to }, fitted, rows], shift) => {
      const curves = { ...ownCurves(fitted), censoring: times.map(() => 1) };
      for (const [y, outcome] of rows) {
        const row = [y + shift, outcome || 1];
        expectClose(influenceOf(curves, row, from, to).value, [Number(isCovered(row, from, to))]);
      }
    }),
    { numRuns: 300 },
  ));

test("the closed form is M₀ + Σ ΔM / G, summed step by step", () =>
  fc.assert(
    fc.property(cases, ([{ from, to }, fitted, rows]) => {
      const curves = ownCurves([...fitted, [7, 0]]);
      const s = [1, ...curves.survival];
      const g = [1, ...curves.censoring];
      const q = [0, ...curves.competing];
      /** The chance of being covered, for a case that has run through k steps. */
      const running = (k) => {
        let chance = s[6] * isCovered([7, 1], from, to);
        for (let j = k; j < 6; j++) {
          const competed = q[j + 1] - q[j];
          chance += competed + (s[j] - s[j + 1] - competed) * isCovered([times[j], 1], from, to);
        }
        return chance / s[k];
      };
      for (const [y, outcome] of rows) {
        const m = (k) => (k === y && outcome > 0 ? Number(isCovered([y, outcome], from, to)) : running(k));
        let sum = m(0);
        for (let k = 1; k <= y; k++) sum += (m(k) - m(k - 1)) / g[k - 1];
        expectClose(influenceOf(curves, [y, outcome], from, to).value, [sum]);
      }
    }),
    { numRuns: 300 },
  ));

test("an upper end is not flattered by censoring that falls between the steps", () => {
  const eventRate = 0.5;
  const censoringRate = 0.2;
  const width = 0.01;
  const [survival, censoring] = [eventRate, censoringRate].map((rate) =>
    times.map((time) => Math.exp(-rate * time)),
  );
  let expectation = 0;
  for (let y = width / 2; y < 20; y += width)
    for (const [outcome, rate] of [censoringRate, eventRate].entries()) {
      const chance = rate * Math.exp(-(eventRate + censoringRate) * y) * width;
      expectation += chance * influenceOf({ survival, censoring }, [y, outcome], noEnd, 3).value[0];
    }
  // P(T ≤ 4). Counting whole steps alone gives 0.02 more.
  expect(expectation).toBeCloseTo(1 - Math.exp(-2), 2);
});

test("a candidate with no ends covers every row", () => {
  const { value, impliedSquare } = influenceOf(ownCurves([[1, 1]]), [0, 1], noEnd);
  expect(value[0]).toBe(1);
  expect(impliedSquare[0]).toBe(1);
});
