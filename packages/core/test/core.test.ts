import { featureMatrix, forCensoring, kaplanMeier, selectRows, survivalData } from "@tcsurv/core";
import { stepReader, thinSteps } from "@tcsurv/core/contracts";
import { makeFolds, quantileGrid, splitRows, sweepRiskSets } from "@tcsurv/core/data";
import { normalLogTail, order } from "@tcsurv/core/numerics";
import { betaQuantile, curvesOf, studentQuantile, withCommas } from "@tcsurv/core/support";
import fc from "fast-check";
import { expect, test } from "vitest";
import { reference, tiedData } from "../../../test/support/data.ts";
import { expectClose, expectError } from "../../../test/support/expect.ts";

const oneRow = featureMatrix([[0]]);

test("S × G from Kaplan–Meier is the share still observed, whatever the ties", () =>
  fc.assert(
    fc.asyncProperty(tiedData(), async (data) => {
      const times = [0, 1, 2, 3, 4, 5, 6];
      const survival = (await kaplanMeier().fit(data)).survival(oneRow, times);
      const censoring = (await kaplanMeier().fit(forCensoring(data))).survival(oneRow, times);
      expectClose(
        survival.map((s, j) => s * censoring[j]),
        times.map((t) => data.time.filter((y) => y > t).length / data.time.length),
      );
    }),
  ));

test("known censoring times are all events of the censoring model", () => {
  const turned = forCensoring(survivalData({ time: [1, 4], event: [1, 0], censoringTime: [3, 4] }));
  expect([...turned.time]).toEqual([3, 4]);
  expect([...turned.event]).toEqual([1, 1]);
});

test.each([
  [{ time: [1, -2], event: [1, 0] }, "time of row 2"],
  [{ time: [1, 2], event: [1, 2] }, "event of row 2"],
  [{ time: [1, 2], event: [1] }, "1 rows of event"],
  [{ time: [1], event: [1], features: [[Number.NaN]] }, "Feature 1 of row 1"],
  [{ time: [1], event: [1], weights: [0] }, "Every weight"],
  [{ time: [2], event: [1], censoringTime: [1] }, "censoring time of row 1"],
])("bad survival data is refused: %j", (input, phrase) =>
  expectError(() => survivalData(input), "bad-data", phrase),
);

test("folds spread events evenly, and neither folds nor splits part a cluster", () =>
  fc.assert(
    fc.property(tiedData(8), fc.nat(), (data, seed) => {
      const folds = makeFolds(data, 3, seed);
      const events = [0, 1, 2].map(
        (fold) => data.event.filter((event, row) => event && folds[row] === fold).length,
      );
      expect(Math.max(...events) - Math.min(...events)).toBeLessThanOrEqual(1);

      const clusters = Int32Array.from(data.time, (_, row) => row % 5);
      const clustered = makeFolds({ ...data, clusters }, 3, seed);
      expect(clustered).toEqual(clusters.map((cluster) => clustered[cluster]));
      const { kept, aside } = splitRows(clusters.length, clusters, 0.5, seed);
      const taken = new Set(selectRows({ ...data, clusters }, aside).clusters);
      expect(kept.length + aside.length).toBe(clusters.length);
      expect(kept.filter((row) => taken.has(clusters[row]))).toHaveLength(0);
    }),
  ));

test("a thinned grid keeps both ends and heavily tied times", () => {
  const grid = quantileGrid(
    Float64Array.from({ length: 3000 }, (_, i) => (i < 2000 ? i : 777.5)),
    20,
  );
  expect(grid.length).toBeLessThanOrEqual(20);
  expect([...grid]).toEqual(expect.arrayContaining([0, 777.5, 1999]));
});

test("a thinned curve stays within 1/20,000 of the whole one", () => {
  const times = Array.from({ length: 100_000 }, (_, j) => j);
  const values = times.map((time) => Math.exp(-time / 3e4));
  const thinned = thinSteps({ times, values }, (value) => value);
  expect(thinned.times.length).toBeLessThanOrEqual(20_002);
  expectClose(stepReader(thinned, 1, Float64Array.from(times)), values, 1 / 20_000);
});

test("beta quantiles and normal tails agree with R", () => {
  const { beta, z, logTail } = reference("distributions");
  expectClose(
    beta.map(({ p, a, b }) => betaQuantile(p, a, b)),
    beta.map(({ quantile }) => quantile),
    1e-6,
  );
  expectClose(z.map(normalLogTail), logTail, 1e-11);
});

test("beta quantiles agree with R far in the tails and for huge shapes", () => {
  for (const { p, a, b, quantile } of reference("beta-tails")) {
    if (quantile < 1e-300) expect(betaQuantile(p, a, b)).toBeLessThan(1e-300);
    else expectClose(betaQuantile(p, a, b) / quantile, 1, 1e-7);
  }
});

test("Student's quantiles agree with R, for any degrees of freedom", () => {
  const { freedom, quantile } = reference("student");
  expectClose(
    freedom.map((degrees) => studentQuantile(0.95, degrees)),
    quantile,
    1e-5,
  );
});

test("with entry times, a risk set holds the rows that have entered and not yet left", () =>
  fc.assert(
    fc.property(tiedData(), fc.boolean(), ({ time, event, features }, hasEntry) => {
      const weights = time.map((_, row) => 0.1 + (row % 3));
      const entry = hasEntry ? time.map((y, row) => y - 1 - features.values[row]) : undefined;
      const ordered = order(time);
      const visited = [];
      sweepRiskSets({ time, event, weights, entry }, ordered, (start, end, failed, survivors) => {
        const now = time[ordered[start]];
        const weightOf = (test) => weights.reduce((total, weight, row) => total + weight * test(row), 0);
        visited.push(...ordered.slice(start, end).map((row) => time[row] - now));
        expectClose(
          failed,
          weightOf((row) => time[row] === now && event[row]),
        );
        expectClose(
          failed + survivors,
          weightOf((row) => time[row] >= now && (entry?.[row] ?? -1) < now),
        );
      });
      expect(visited).toEqual([...time].fill(0));
    }),
  ));

test.each([[[0.5, 0.7]], [[1.2, 1]], [[Number.NaN, 0]], [[1]]])("a user's curve %j is refused", (values) =>
  expectError(() => curvesOf({ survival: () => Float64Array.from(values) }, oneRow, [1, 2])(0), "bad-curves"),
);

test("order is a stable sort, with NaN last", () =>
  fc.assert(
    fc.property(fc.array(fc.constantFrom(-Infinity, -1, -0, 0, 0.5, 2, Infinity, Number.NaN)), (values) => {
      const known = [...values.keys()].filter((i) => !Number.isNaN(values[i]));
      const unknown = [...values.keys()].filter((i) => Number.isNaN(values[i]));
      expect([...order(values)]).toEqual([
        ...known.sort((a, b) => values[a] - values[b] || a - b),
        ...unknown,
      ]);
    }),
  ));

test("thousands are grouped as the locale groups them", () =>
  fc.assert(
    fc.property(fc.oneof(fc.maxSafeInteger(), fc.integer(), fc.double({ min: 1e-3 })), (count) => {
      expect(withCommas(count)).toBe(count.toLocaleString("en-US"));
    }),
  ));
