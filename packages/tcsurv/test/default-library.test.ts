import { createRandom } from "@tcsurv/core/numerics";
import { fit } from "tcsurv";
import { expect, test } from "vitest";
import { codesOf } from "../../../test/support/expect.ts";

test("with far more features than rows, the default fit finds the signal and no learner fails", async () => {
  const random = createRandom(1);
  const rows = Array.from({ length: 100 }, () => {
    const genes = Array.from({ length: 300 }, random.normal);
    const time = -Math.log(random.uniform()) * Math.exp(2 * genes[0]);
    return { time, event: 1, ...Object.fromEntries(genes.map((value, j) => [`gene${j}`, value])) };
  });
  const model = await fit(rows, { time: "time", event: "event", folds: 3 });
  const [safe, risky] = model.survival(
    [1, -1].map((gene0) => ({ ...rows[0], gene0 })),
    [1],
  );
  expect(codesOf(model)).not.toContain("learner-failed");
  // The truth is 0.87 against 0.001.
  expect(safe - risky).toBeGreaterThan(0.5);
});
