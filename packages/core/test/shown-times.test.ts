import {
  digitsSupported,
  digitsToTellApart,
  looseRange,
  lowerBoundText,
  timeText,
  upperBoundText,
  withErrorText,
} from "@tcsurv/core/support";
import fc from "fast-check";
import { expect, test } from "vitest";

test.each([
  [1.2489, "1.24", "1.25", "1.25"],
  [14.98, "14.9", "15", "15"],
  [0.012341, "0.0123", "0.0123", "0.0124"],
  [1180.7, "1180", "1181", "1181"],
  [456, "456", "456", "456"],
  [0, "0", "0", "0"],
])(
  "%d is shown as the lower bound %s, the estimate %s and the upper bound %s",
  (time, lower, near, upper) => {
    expect(lowerBoundText(time)).toBe(lower);
    expect(timeText(time)).toBe(near);
    expect(upperBoundText(time)).toBe(upper);
  },
);

test("under 100 events support two digits", () => {
  expect(lowerBoundText(1.2489, digitsSupported({ events: 99 }))).toBe("1.2");
  expect(lowerBoundText(1.2489, digitsSupported({ events: 100 }))).toBe("1.24");
});

test("an old case's bound keeps the digits of what remains", () => {
  expect(lowerBoundText(65.4789, 3, 0.2489)).toBe("65.478");
  expect(upperBoundText(65.4789, 2, 0.2489)).toBe("65.48");
});

test("a shown interval always holds the true one", () => {
  const times = fc.double({ min: 1e-9, max: 1e9, noNaN: true });
  fc.assert(
    fc.property(times, times, fc.constantFrom(2, 3), (bound, remaining, digits) => {
      expect(Number(lowerBoundText(bound, digits, remaining))).toBeLessThanOrEqual(bound);
      expect(Number(upperBoundText(bound, digits, remaining))).toBeGreaterThanOrEqual(bound);
    }),
  );
});

test.each([
  [3393.4, 61.9, "3393 ± 62"],
  [1829.3, 4.94, "1829 ± 5"],
  [34.62, 1.234, "34.6 ± 1.2"],
  [34.62, 7.96, "34.6 ± 8.0"],
  [3.4712, 0.0123, "3.47 ± 0.01"],
  [12, 0, "12 ± 0"],
])("%d with an error of %d is %s", (time, standardError, text) => {
  expect(withErrorText(time, standardError)).toBe(text);
});

test.each([
  [24, 93, "20 to 100"],
  [0, 5004, "0 to 6000"],
  [-0.37, 0.29, "-0.4 to 0.3"],
  [0.1, 0.3, "0.1 to 0.3"],
  [2019.3, 2024.5, "2019 to 2025"],
])("the range from %d to %d is told as %s", (min, max, text) => {
  expect(looseRange(min, max)).toBe(text);
});

test.each([
  [[12.3, 9.1, 16.2], 2],
  [[64.7, 64.4, 64.9], 3],
  [[10.62, 10.55, null], 4],
  [[0.3, 0.1 + 0.2], 2],
  [[0, 0], 2],
  [[null, null], 2],
])("telling %j apart takes %d digits", (times, digits) => {
  expect(digitsToTellApart(times, 2)).toBe(digits);
});
