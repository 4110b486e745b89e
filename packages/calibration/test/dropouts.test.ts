import { calibrate, modelFrom, survivalData } from "@tcsurv/calibration";
import { expect, test } from "vitest";
import { expectClose, expectError } from "../../../test/support/expect.ts";

const repeated = (count, row) => new Array(count).fill(row);
/** Rows of time, event and whether a censored one dropped out. */
const from = (rows) => ({
  data: survivalData({ time: rows.map(([time]) => time), event: rows.map(([, event]) => event) }),
  droppedOut: rows.map(([, , dropped = 0]) => dropped),
});
const stepping = (...values) => modelFrom((_, time) => values[Math.floor(time) - 1] ?? 1);
/** Every τ above 0.05 puts the bound at 3, which a case that leaves at 1 reaches with chance 0.95. */
const curves = { survival: stepping(1, 0.95, 0), times: [1, 2, 3], guarantee: "marginal" };
const estimatesOf = ({ thresholds: [{ dropouts }] }) => [
  ...dropouts.coverage.map(({ estimate }) => estimate),
  dropouts.worst,
];

test("a dropout reaches its bound with the others' chance to the power of its hazard ratio", async () => {
  const { data } = from([...repeated(20, [1, 0]), ...repeated(4, [2, 1]), ...repeated(76, [3, 1])]);
  const calibration = await calibrate(data, { ...curves, censoring: stepping(0.8, 0.8, 0.8) });
  expectClose(estimatesOf(calibration), [0.95, 0.76 + 0.2 * 0.95 ** 2, 0.76 + 0.2 * 0.95 ** 4, 0.76]);
});

test("the end of the study makes no dropout, and hides some that would have been", async () => {
  // Half are cut off before anyone can leave, and a fifth of the rest leave.
  const rows = [
    ...repeated(100, [0.5, 0]),
    ...repeated(20, [1, 0, 1]),
    ...repeated(4, [2, 1]),
    ...repeated(76, [3, 1]),
  ];
  const { data, droppedOut } = from(rows);
  const censoring = modelFrom((_, time) => (time < 1 ? 0.5 : 0.4));
  const options = { ...curves, times: [0.5, 1, 2, 3], censoring };
  expectClose(estimatesOf(await calibrate(data, { ...options, droppedOut })), [
    0.95,
    0.76 + 0.2 * 0.95 ** 2,
    0.76 + 0.2 * 0.95 ** 4,
    0.76,
  ]);
  expectClose(
    estimatesOf(await calibrate(data, { ...options, droppedOut: rows.map(() => 0) })),
    [0.95, 0.95, 0.95, 0.95],
  );
});

test("under a hazard for dropouts, the bound steps back just where their loss breaks the promise", async () => {
  const { data } = from([...repeated(20, [1, 0]), ...repeated(4, [2, 1]), ...repeated(76, [3, 1])]);
  const under = (dropoutHazard) =>
    calibrate(data, { ...curves, censoring: stepping(0.8, 0.8, 0.8), dropoutHazard });
  // 0.76 + 0.2 × 0.95^Γ is 0.9 at Γ = 6.95.
  const kept = await under(6.9);
  const broken = await under(7);
  expectClose(kept.estimate, 0.76 + 0.2 * 0.95 ** 6.9);
  expect(kept.lowerBound(data.features)[0]).toBe(3);
  expect(broken.lowerBound(data.features)[0]).toBe(2);
  await expectError(() => under(0.5), "bad-option", "dropoutHazard", "1 or more");
});

test("a competing event's hazard stays as it is, and still saves a dropout", async () => {
  // Half of those who stay meet the competing event at 2, and a tenth of the rest the event at 3.
  const rows = [
    ...repeated(20, [1, 0]),
    ...repeated(40, [2, 0, 1]),
    ...repeated(4, [3, 1]),
    ...repeated(36, [4, 1]),
  ];
  const { data, droppedOut: event } = from(rows);
  const calibration = await calibrate(data, {
    ...curves,
    times: [1, 2, 3, 4],
    survival: stepping(1, 1, 0.9, 0),
    censoring: stepping(0.8, 0.8, 0.8, 0.8),
    competing: { event, curve: stepping(1, 0.5, 0.5, 0.5) },
  });
  const under = (ratio) => 0.76 + 0.2 * (0.5 + 0.5 * 0.9 ** ratio);
  expectClose(estimatesOf(calibration), [0.95, under(2), under(4), 0.76]);
});
