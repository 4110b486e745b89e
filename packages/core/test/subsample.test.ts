import { range, sum } from "@tcsurv/core/numerics";
import { distributionOf, quantile, subsample } from "@tcsurv/core/support";
import fc from "fast-check";
import { expect, test } from "vitest";
import { mean } from "../../../test/support/data.ts";
import { expectClose } from "../../../test/support/expect.ts";

const all = range(10_000);

test.each([2, 3, 5, 10])("a pattern that repeats every %d rows does not fool a sample", (period) => {
  const { rows, weights } = subsample({}, all, 1000, "test");
  expect(rows.length).toBe(1000);
  expect(new Set(weights)).toEqual(new Set([10]));
  expectClose(rows.filter((row) => row % period === 0).length / 1000, 1 / period, 0.04);
  expect(subsample({}, all, 1000, "test", 2).rows).not.toEqual(rows);
});

test("heavy rows are sure to be kept, and every weighted total is right on average", () => {
  const weights = Float64Array.from(all, (row) => (row % 500 === 0 ? 1000 : 1 + (row % 3)));
  const totalOf = (rows, weightOf) =>
    sum(Array.from(rows, (row, i) => (row % 3 === 2 ? weightOf(row, i) : 0)));
  const samples = Array.from(range(40), (seed) => subsample({ weights }, all, 500, "test", seed));
  for (const sample of samples) {
    expect(sample.weights.filter((weight) => weight === 1000)).toHaveLength(20);
    expectClose(sum(sample.weights), sum(weights));
  }
  expectClose(
    mean(samples.map((one) => totalOf(one.rows, (_, i) => one.weights[i]))),
    totalOf(all, (row) => weights[row]),
    0.01,
  );
});

test("small clusters stay whole, and large ones are all represented", () => {
  const sizesIn = (size) => {
    const clusters = all.map((row) => row % (all.length / size));
    const sizes = new Map();
    for (const row of subsample({ clusters }, all, 1000, "test").rows)
      sizes.set(clusters[row], (sizes.get(clusters[row]) ?? 0) + 1);
    return [...sizes.values()];
  };
  expect(sizesIn(4)).toEqual(new Array(250).fill(4));
  expect(sizesIn(500)).toHaveLength(20);
});

test("a whole weight is so many copies of a value", () =>
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(9), fc.nat(4)), { minLength: 1 }), fc.nat(8), (pairs, eighths) => {
      const copies = pairs.flatMap(([value, weight]) => new Array(weight).fill(value)).sort();
      fc.pre(copies.length > 0);
      const found = distributionOf(...[0, 1].map((k) => Float64Array.from(pairs, (pair) => pair[k])));
      expect(found.quantile(eighths / 8)).toBe(quantile(copies, eighths / 8));
      expectClose(
        [found.shareBelow(4), found.shareAtMost(4)],
        [3, 4].map((most) => mean(copies.map((value) => value <= most))),
      );
    }),
  ));
