import { survivalData } from "@tcsurv/core";
import { selectCases, studentQuantile } from "@tcsurv/core/support";
import { validationOf } from "@tcsurv/metrics/internal";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { nansIn } from "../../../test/support/commands.ts";
import { cohort, inMonths, reference, tiedData } from "../../../test/support/data.ts";
import { expectClose } from "../../../test/support/expect.ts";

const r = reference("validation");
const at = 48;
const gbsg = cohort("gbsg", { time: inMonths });
const cellOf = (name, row) =>
  gbsg.features.values[row * gbsg.features.columns + gbsg.features.names.indexOf(name)];
const risk = gbsg.time.map(
  (_, row) => 1 / (1 + Math.exp(1.2 - 0.6 * Math.log1p(cellOf("nodes", row)) + 0.3 * cellOf("hormon", row))),
);
const plain = { ...gbsg, risk };
const robust = {
  ...plain,
  weights: risk.map((_, row) => 0.5 + (row % 4) * 0.75),
  clusters: Int32Array.from(risk, (_, row) => row % 40),
};
const benefitsOf = ({ netBenefit }) => [29, 44, 59].map((k) => netBenefit[k].model);
const logit = (share) => Math.log(share / (1 - share));
/** The margin of limits that are even on the logit scale, back on the share's own. */
const marginOf = ({ estimate, upper }) => (logit(upper) - logit(estimate)) * estimate * (1 - estimate);
const rowsOf = (time, event, risks) => ({
  ...survivalData({ time, event, features: time.map(() => [0]) }),
  risk: Float64Array.from(risks),
});

describe.each([
  ["plain", plain],
  ["robust", robust],
])("%s rows", (name, data) => {
  const found = validationOf(data, at);
  const wanted = r[name];

  test.each(["harrell", "uno", "auc", "brier", "observed", "slope"])("give R's %s", (figure) => {
    expectClose(found[figure].estimate, wanted[figure], 1e-7);
  });

  test("give R's ratio, scaled Brier score and net benefit", () => {
    const { observed, expected, brier, netBenefit } = wanted;
    expectClose(found.observedOverExpected.estimate, observed / expected);
    expectClose(found.scaledBrier.estimate, 1 - brier / (observed * (1 - observed)));
    expectClose(benefitsOf(found), netBenefit);
    expectClose(found.netBenefit[19].all, observed - (1 - observed) / 4);
    expect(found.notes).toEqual([]);
  });

  test("have R's standard errors, times one critical value", () => {
    const critical = marginOf(found.harrell) / wanted.harrellError;
    expect(critical).toBeGreaterThan(1.96);
    expect(critical).toBeLessThan(name === "plain" ? 1.98 : 1.02 * studentQuantile(0.975, 25));
    expectClose(marginOf(found.observed) / wanted.observedError, critical, 0.01);
    expectClose(
      (found.slope.upper - found.slope.estimate) / wanted.slopeError,
      name === "plain" ? 1.959964 : critical,
      1e-6,
    );
  });
});

test("the smooth curve is R's Cox model on a natural spline, and its band is near R's", () => {
  const { ici, e50, e90, curve } = validationOf(plain, at);
  expectClose([ici, e50, e90], r.distances, 1e-7);
  const { estimate, lower, upper } = curve.find(
    ({ predicted }) => Math.abs(predicted - r.middle.predicted) < 1e-9,
  );
  expectClose([estimate, lower, upper], r.middle.observed, 0.003);
});

test("with competing events, the observed risk and net benefit are Aalen and Johansen's", () => {
  const found = validationOf(
    {
      ...robust,
      event: gbsg.event.map((ended, row) => ended * Number(row % 3 > 0)),
      competed: gbsg.event.map((ended, row) => ended * Number(row % 3 === 0)),
    },
    at,
  );
  for (const figure of ["observed", "auc", "brier"]) expectClose(found[figure].estimate, r.competing[figure]);
  expectClose(benefitsOf(found), r.competing.netBenefit);
});

test("the limits of the AUC and the Brier scores are those of a jackknife, censoring weights and all", () => {
  const rows = Array.from({ length: 150 }, (_, k) => 4 * k);
  const found = validationOf(selectCases(plain, rows), 72);
  const withoutEach = rows.map((_, k) => validationOf(selectCases(plain, rows.toSpliced(k, 1)), 72));
  const errorOf = (figure) =>
    Math.hypot(...withoutEach.map((one) => one[figure].estimate - found[figure].estimate));
  const { estimate, lower } = found.scaledBrier;
  const margins = {
    auc: marginOf(found.auc),
    brier: marginOf(found.brier),
    scaledBrier: Math.log((1 - lower) / (1 - estimate)) * (1 - estimate),
  };
  for (const [figure, margin] of Object.entries(margins)) expectClose(margin / errorOf(figure), 2.1, 0.08);
});

test("a row with a count is that many cases, and the unit of the weights does not matter", () => {
  const counts = risk.map((_, row) => 1 + (row % 3));
  const copies = Array.from(counts).flatMap((count, row) => Array(count).fill(row));
  const figuresOf = (data) => {
    const { rows, harrell, uno, auc, brier, scaledBrier, observedOverExpected } = validationOf(data, at);
    return [rows, ...[harrell, uno, auc, brier, scaledBrier, observedOverExpected].flatMap(Object.values)];
  };
  const counted = { ...plain, counts, weights: counts.map((count) => 1000 * count) };
  expectClose(figuresOf(counted), figuresOf(selectCases(plain, copies)));
  const marginIn = (data) => {
    const { estimate, upper } = validationOf(data, at).slope;
    return upper - estimate;
  };
  expectClose(marginIn(counted), marginIn(selectCases(plain, copies)), 0.015);
});

test("a case that is censored at the horizon outlasted it, even where all follow-up ends there", () => {
  const found = validationOf(rowsOf([1, 2, 3, 3, 3], [1, 0, 1, 0, 0], [0.8, 0.5, 0.3, 0.4, 0.2]), 3);
  // The three that are left at the end each stand for 4/3 cases.
  expectClose(found.observed.estimate, 7 / 15);
  expectClose(found.brier.estimate, (0.04 + (4 / 3) * (0.49 + 0.16 + 0.04)) / 5);
  expectClose(found.auc.estimate, (1 + 4 / 3 / 2) / (7 / 3));
  expectClose(found.harrell.estimate, 5 / 6);
  expect(found.notes[0]).toMatch(/^Only 2 cases had the event/);
});

test.each([
  ["No case was followed that far", "observed", rowsOf([1, 2], [1, 0], [0.6, 0.3])],
  ["No case had the event", "harrell", rowsOf([4, 5], [1, 0], [0.6, 0.3])],
  ["No case was seen event-free beyond", "auc", rowsOf([1, 2], [1, 1], [0.6, 0.3])],
  ["every case the same risk", "slope", rowsOf([1, 2, 5], [1, 1, 0], [0.3, 0.3, 0.3])],
  ["expects no event", "observedOverExpected", rowsOf([1, 5], [1, 0], [0, 0])],
])("the note '%s' explains a missing %s", (note, figure, data) => {
  const found = validationOf(data, 3);
  expect(found[figure].estimate).toBeNull();
  expect(found.notes.join(" ")).toContain(note);
});

test("on any small data, nothing is NaN, limits hold their estimate, and what is missing has a note", () => {
  fc.assert(
    fc.property(tiedData(1), fc.nat(7), (data, horizon) => {
      const found = validationOf({ ...data, risk: data.features.values.map((x) => x / 3) }, horizon);
      expect(nansIn(found)).toEqual([]);
      for (const { estimate, lower, upper } of Object.values(found).filter(
        (part) => part?.lower !== undefined,
      ))
        if (lower === null) expect(found.notes).not.toEqual([]);
        else {
          expect(lower).toBeLessThanOrEqual(estimate + 1e-12);
          expect(upper).toBeGreaterThanOrEqual(estimate - 1e-12);
          expect(Math.abs(upper - lower)).toBeLessThan(Infinity);
        }
    }),
    { seed: 1, numRuns: 400 },
  );
});
