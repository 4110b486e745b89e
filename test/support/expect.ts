import { TcsurvError } from "@tcsurv/core";
import { isDoubt } from "@tcsurv/core/support";
import { expect } from "vitest";

/** Every value within `tolerance` of the one expected: absolutely below 1, relatively above. */
export function expectClose(actual, expected, tolerance = 1e-9) {
  const [got, wanted] = [actual, expected].map((values) =>
    typeof values === "number" ? [values] : [...values],
  );
  expect(got.length).toBe(wanted.length);
  const wrong = got.findIndex(
    (value, i) => !(Math.abs(value - wanted[i]) <= tolerance * Math.max(1, Math.abs(wanted[i]))),
  );
  expect(wrong, `${got[wrong]} is not within ${tolerance} of ${wanted[wrong]}`).toBe(-1);
}

/** A failure shows the first few values for which it does not hold, each after its index. */
export function expectEvery(values, holds) {
  const wrong = [...values.entries()].filter(([i, value]) => !holds(value, i));
  expect(wrong.slice(0, 5), `${wrong.length} of ${values.length} fail`).toEqual([]);
}

/** For texts so long that a whole diff would take minutes: a failure shows where they first differ. */
export function expectSameText(actual, expected) {
  expect(actual).toBeTypeOf("string");
  let at = 0;
  while (at < actual.length && actual[at] === expected[at]) at++;
  const [got, wanted] = [actual, expected].map((text) => text.slice(Math.max(0, at - 80), at + 80));
  expect(got, `at character ${at}`).toBe(wanted);
}

export async function expectError(work, code, ...phrases) {
  const error = await Promise.resolve()
    .then(work)
    .then(
      () => undefined,
      (thrown) => thrown,
    );
  expect(error).toBeInstanceOf(TcsurvError);
  expect(error.code, error.message).toBe(code);
  for (const phrase of phrases) expect(error.message).toMatch(phrase);
}

export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

export const doubtsOf = ({ warnings }) => codesOf({ warnings: warnings.filter(isDoubt) });

/** A likelihood's gradient and information against central differences. With Fisher scoring, only the gradient is exact. */
export function expectExactDerivatives(likelihood, at, { isScoring = false } = {}) {
  const { gradient, information } = likelihood(at);
  const step = 1e-5;
  at.forEach((_, j) => {
    const [up, down] = [step, -step].map((shift) =>
      likelihood(at.map((value, k) => (k === j ? value + shift : value))),
    );
    expectClose(gradient[j], (up.value - down.value) / (2 * step), 1e-5);
    if (isScoring) return;
    expectClose(
      information.subarray(j * at.length, (j + 1) * at.length),
      up.gradient.map((slope, k) => (down.gradient[k] - slope) / (2 * step)),
      1e-5,
    );
  });
}
