import fc from "fast-check";
import { expect, test } from "vitest";
import { reference } from "../../../test/support/data.ts";
import { expectClose } from "../../../test/support/expect.ts";
import { designOf } from "../src/variance/design.ts";
import { effectiveSize } from "../src/variance/limits.ts";
import { CoverageSums } from "../src/variance/sums.ts";

/** For rows with these values of φ, under curves that imply a binomial's variance. */
function weigh(values, sampling) {
  const design = designOf({ weights: values.map(() => 1), ...sampling });
  const sums = new CoverageSums(design, 1);
  values.forEach((value, row) => {
    sums.add(row, { value: [value], plugIn: [0.5], impliedMean: [0.5], impliedSquare: [0.5] });
  });
  const [moments] = sums.moments();
  return { ...moments, ...design, size: effectiveSize(moments, design, 0.05) };
}

test("clusters of 4, 3 and 3 give the design effect worked by hand", () => {
  const found = weigh([1, 1, 1, 1, 1, 0, 0, 1, 1, 0], { clusters: [0, 0, 0, 0, 1, 1, 1, 2, 2, 2] });
  // Residual totals of 1.2, −1.1 and −0.1, over W = 10, times 0.9 / (1 − W_c / W).
  const variance = (0.12 * 1.5) ** 2 + (0.11 * (9 / 7)) ** 2 + (0.01 * (9 / 7)) ** 2;
  // Mean squares of 23/60 between and 4/21 within, with a typical size of 3.3.
  const correlation = (23 / 60 - 4 / 21) / (23 / 60 + (2.3 * 4) / 21);
  expectClose(
    [found.effectiveClusters, found.variance, found.correlation],
    [100 / 34, variance, correlation],
  );
  const { nine, fractional } = reference("student");
  expectClose(
    found.size,
    Math.min(0.21 / variance, 10 / (1 + 2.4 * correlation)) * (nine / fractional) ** 2,
    1e-6,
  );
});

test("under weights, the variance is the sandwich and not that of Kish's size", () => {
  const found = weigh([0, 1, 1, 1], { weights: [3, 1, 1, 1] });
  expectClose([found.effectiveCases, found.variance], [3, (0.25 * 1.5) ** 2 + 3 * ((0.5 / 6) * 0.9) ** 2]);
});

test("a sample that happens to vary little is worth no more than its clusters lead one to expect", () => {
  const moments = {
    estimate: 0.9,
    variance: 1e-6,
    impliedMean: 0.9,
    impliedVariance: 0.09,
    correlation: 0.25,
  };
  const design = { cases: 100, effectiveCases: 100, effectiveClusters: 20 };
  // Clusters of 5 have a design effect of 1 + 4 × 0.25. At β = 0.5, Student's quantiles play no part.
  expectClose(effectiveSize(moments, design, 0.5), 50);
});

test("one cluster is no evidence at all", () => {
  expect(weigh([1, 1, 0, 1], { clusters: [7, 7, 7, 7] }).size).toBe(0);
});

const rows = fc.array(
  fc.record({
    value: fc.integer({ min: -2, max: 9 }),
    weight: fc.integer({ min: 1, max: 5 }),
    count: fc.integer({ min: 1, max: 4 }),
  }),
  { minLength: 6, maxLength: 30 },
);
const figures = ({ estimate, variance, correlation, size }) => [estimate, variance, correlation, size];

test("a count of k is k rows, in clusters or not", () =>
  fc.assert(
    fc.property(rows, fc.boolean(), (given, isClustered) => {
      const sample = (some, counted) =>
        weigh(
          some.map(({ value }) => value / 8),
          {
            weights: some.map(({ weight, count }) => weight * (counted ? count : 1)),
            counts: counted ? some.map(({ count }) => count) : undefined,
            clusters: isClustered ? some.map(({ cluster }) => cluster) : undefined,
          },
        );
      const labelled = given.map((row, i) => ({ ...row, cluster: i >> 1 }));
      const expanded = labelled.flatMap((row) => new Array(row.count).fill(row));
      expectClose(figures(sample(labelled, true)), figures(sample(expanded, false)), 1e-7);
    }),
  ));

test("a lone row is a cluster of its own", () =>
  fc.assert(
    fc.property(rows, (given) => {
      const values = given.map(({ value }) => value / 8);
      const weights = given.map(({ weight }) => weight);
      expectClose(
        weigh(values, { weights, clusters: [...given.keys()] }).size,
        weigh(values, { weights }).size,
      );
    }),
  ));
