import fc from "fast-check";
import { expect, test } from "vitest";
import { endsOf, familyOf } from "../src/bounds.ts";
import { noEnd } from "../src/families/family.ts";
import { conditioner } from "../src/reading/rows.ts";
import { thresholdFinder } from "../src/thresholds/thresholds.ts";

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
      (own, others, rivals, interval, lasted) => {
        const [survival, censoring] = [own, others].map(curveOf);
        const competing = survival.map((left) => rivals * (1 - left));
        const censoringFloor = 0.17;
        fc.pre(!(censoring[lasted - 1] <= censoringFloor));
        const ends = { lower: new Int32Array(taus.length), upper: new Int32Array(taus.length).fill(noEnd) };
        familyOf({ interval, censoringFloor })(
          conditioner(8)({ survival, censoring, competing }, lasted),
          taus,
          ends,
        );
        const reader = {
          spared: (j) => survival[j] + competing[j],
          running: (j) => survival[j],
          censoring: (j) => censoring[j],
        };
        taus.forEach((tau, k) => {
          expect(endsOf({ times, interval }, { tau, censoringFloor }, reader, lasted)).toMatchObject({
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
    ].map(([lasted, tau, nearbyTau]) => ({ group: null, lasted, tau, nearbyTau, censoringFloor: 0.05 })),
  );
  expect([0, 5, 10, 11, 21].map((lasted) => find(null, lasted)?.tau.toFixed(3))).toEqual([
    "0.300",
    "0.085",
    "0.090",
    "0.024",
    undefined,
  ]);
  expect(find(3, 0)).toBeUndefined();
});
