import fc from "fast-check";
import { expect, test } from "vitest";
import { candidateEnds } from "../src/kinds/kind.ts";
import { kindOf } from "../src/kinds/kinds.ts";
import { thresholdFinder } from "../src/thresholds/thresholds.ts";
import { curvesFrom } from "./curves.ts";

const times = Float64Array.of(1, 2, 3, 4, 5, 6, 7, 8);
const taus = Float64Array.of(0, 0.013, 0.107, 0.311, 0.613, 0.907);
const hazards = fc.array(fc.constantFrom(0, 0.03, 0.21, 0.47), { minLength: 8, maxLength: 8 });
const curveOf = (steps) =>
  Float64Array.from(steps, (_, j) => steps.slice(0, j + 1).reduce((s, h) => s * (1 - h), 1));

test("the ends that are predicted are those that were calibrated, for every kind of promise and time survived", () =>
  fc.assert(
    fc.property(
      hazards,
      hazards,
      fc.constantFrom(0, 0.3),
      fc.boolean(),
      fc.nat(6),
      (own, others, competingShare, interval, lasted) => {
        const [survival, censoring] = [own, others].map(curveOf);
        const competing = survival.map((left) => competingShare * (1 - left));
        const censoringFloor = 0.17;
        const curves = curvesFrom({ survival, censoring, competing }).given(lasted - 1);
        const kind = kindOf({ interval });
        const ends = candidateEnds(taus.length);
        kind.candidates(times.length, taus, censoringFloor)(curves, ends);
        taus.forEach((tau, k) => {
          expect(kind.ends(curves, times.length, tau, censoringFloor)).toMatchObject({
            lower: ends.lower[k],
            upper: ends.upper[k],
          });
        });
      },
    ),
    { numRuns: 500 },
  ));

test("between landmarks τ is interpolated, but stays near the smaller; past the last there is none", () => {
  const find = thresholdFinder(
    [
      [0, 0.3, 0.08],
      [10, 0.09, 0.09],
      [20, 0.02, 0.02],
    ].map(([survived, tau, nearbyTau]) => ({ group: null, survived, tau, nearbyTau, censoringFloor: 0.05 })),
    Float64Array.from({ length: 30 }, (_, j) => j + 1),
  );
  expect([0, 5, 10, 11, 21].map((lasted) => find(null, lasted)?.tau.toFixed(3))).toEqual([
    "0.300",
    "0.085",
    "0.090",
    "0.024",
    undefined,
  ]);
  expect(find("other", 0)).toBeUndefined();
});
