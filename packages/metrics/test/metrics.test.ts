import { calibrate } from "@tcsurv/calibration";
import { featureMatrix, kaplanMeier, modelFrom, selectRows, survivalData } from "@tcsurv/core";
import { selectColumns } from "@tcsurv/core/data";
import { chiSquareTail } from "@tcsurv/core/support";
import { cox } from "@tcsurv/cox";
import {
  brierScores,
  calibrationAt,
  coverage,
  dCalibration,
  harrellConcordance,
  integratedBrierScore,
  permutationImportance,
  timeDependentAuc,
  unoConcordance,
} from "@tcsurv/metrics";
import { drawSample, setting, trueCurves } from "@tcsurv/studies";
import fc from "fast-check";
import { expect, test } from "vitest";
import { cohort, inMonths, mean, reference, simulated, tiedData } from "../../../test/support/data.ts";
import { expectClose } from "../../../test/support/expect.ts";

test("concordances and Brier scores agree with R's survival and pec, with ties", async () => {
  const { times, brier, harrell, uno } = reference("metrics");
  const whole = cohort("gbsg", { time: inMonths });
  const data = { ...whole, features: selectColumns(whole.features, [3, 4]) };
  const model = await cox().fit(data);
  const risk = model.linearPredictor(data.features);
  expectClose([harrellConcordance(data, risk), unoConcordance(data, risk, { horizon: 60 })], [harrell, uno]);
  expectClose(brierScores(data, model, times), brier, 1e-8);
});

test("Harrell's concordance is the count over all pairs", () =>
  fc.assert(
    fc.property(tiedData(), (data) => {
      const { time, event } = data;
      const risk = data.features.values;
      const pairs = [...time.keys()].flatMap((i) =>
        [...time.keys()]
          .filter((j) => event[i] && (time[i] < time[j] || (time[i] === time[j] && !event[j])))
          .map((j) => (1 + Math.sign(risk[i] - risk[j])) / 2),
      );
      expect(harrellConcordance(data, risk)).toBe(pairs.length > 0 ? mean(pairs) : null);
    }),
  ));

// G is 3/4 from time 2, and 0 from time 5.
const five = survivalData({ time: [1, 2, 3, 4, 5], event: [1, 0, 1, 1, 0] });

test("the AUC weights each case by 1 / G", () => {
  // The cases at 1 and 3 weigh 1 and 4/3; the first beats both controls, and the second one of them.
  expectClose(timeDependentAuc(five, [9, 0, 2, 3, 1], 3), (1 + 4 / 3 / 2) / (1 + 4 / 3));
  expect(timeDependentAuc(five, [9, 0, 2, 3, 1], 0.5)).toBeNull();
});

test("once G is 0 there is no score, and the integral stops there", () => {
  const half = modelFrom(() => 0.5);
  expect(brierScores(five, half, [1, 5])).toEqual([0.25, null]);
  expectClose(integratedBrierScore(five, half, [1, 3, 5, 9]), 0.25);
  expect(timeDependentAuc(five, [1, 2, 3, 4, 5], 5)).toBeNull();
});

test("the true curves are calibrated both ways, and hopeful ones are not", () => {
  const data = simulated(2, 6000);
  const { survival } = trueCurves(setting(2));
  const hopeful = modelFrom((w, time) =>
    setting(2)
      .event(w)
      .survival(time / 1.5),
  );
  const gap = (model) =>
    Math.max(
      ...calibrationAt(data, model, { time: 4, groups: 5 }).map(({ predicted, observed }) =>
        Math.abs(predicted - observed),
      ),
    );
  expect(gap(survival)).toBeLessThan(0.04);
  expect(gap(hopeful)).toBeGreaterThan(0.15);
  expect(dCalibration(data, survival).pValue).toBeGreaterThan(0.05);
  expect(dCalibration(data, hopeful).pValue).toBeLessThan(1e-6);
  expectClose(
    [1, 9, 25].map((x) => chiSquareTail(x, 9)),
    reference("distributions").chiSquare,
    1e-7,
  );
});

test("Kaplan–Meier is exactly D-calibrated on its own rows, ties and all", () =>
  fc.assert(
    fc.asyncProperty(tiedData(), async (data) => {
      expectClose(dCalibration(data, await kaplanMeier().fit(data)).shares, new Array(10).fill(0.1));
    }),
  ));

test("importance is 0 for what the model ignores, and a column's features move together", () => {
  const { data } = drawSample(setting(5), 3000, 1);
  const columns = ["a", "b", "c", "b", "c", "b", "b", "b", "b", "b"];
  const importance = permutationImportance(data, trueCurves(setting(5)).survival, {
    times: [1, 3, 5],
    columns,
  });
  expect(importance.map(({ column, increase }) => [column, Math.sign(increase)]).sort()).toEqual([
    ["a", 1],
    ["b", 0],
    ["c", 1],
  ]);
});

test("held-out coverage finds a group that the overall figure hides", async () => {
  const { data, eventTime } = drawSample(setting(3), 8000, 1);
  const calibration = selectRows(simulated(3, 2000, 2), [...Array(2000).keys()]);
  const bounds = await calibrate(calibration, {
    ...trueCurves(setting(3)),
    survival: await kaplanMeier().fit(simulated(3, 1000, 3)),
    times: calibration.time,
  });
  const levels = Array.from(data.features.values, (w) => (w < 1 ? "low" : "high"));
  const { subgroups, ...overall } = await coverage(data, bounds, { by: [{ column: "w", levels }] });
  const [bound] = bounds.lowerBound(featureMatrix([[0]]));
  const low = subgroups.find(({ level }) => level === "low");
  for (const [{ estimate, interval, bracket }, times] of [
    [overall, eventTime],
    [low, eventTime.filter((_, row) => levels[row] === "low")],
  ]) {
    const truth = mean(times.map((time) => time >= bound));
    expectClose(estimate, truth, 0.015);
    for (const [from, to] of [interval, bracket]) {
      expect(from).toBeLessThan(truth);
      expect(truth).toBeLessThan(to);
    }
  }
  expect(overall.interval[0]).toBeGreaterThan(0.88);
  expect(low.interval[1]).toBeLessThan(0.8);
});
