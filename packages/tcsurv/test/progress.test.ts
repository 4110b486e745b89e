import { kaplanMeier } from "tcsurv";
import { expect, test, vi } from "vitest";
import { simulated } from "../../../test/support/data.ts";
import { progressLines } from "../src/cli/progress.ts";
import { onDemand } from "../src/node/on-demand.ts";

test("progress never goes back, and tells the time left once there is something to go by", () => {
  let now = 0;
  const lineOf = progressLines(() => now);
  const at = (seconds, stage, done, total) => {
    now = 1000 * seconds;
    return lineOf({ stage, done, total }).replace(/[█░]+ /, "");
  };
  expect(at(1, "cross-validating", 1, 60)).toBe("1% cross-validating");
  expect(at(60, "cross-validating", 20, 60)).toBe("20% cross-validating, about 4 min left");
  expect(at(240, "fitting", 3, 4)).toBe("80% fitting, about 60 s left");
  expect(at(280, "calibrating", 2, 2)).toBe("99% calibrating");
  expect(at(290, "calibrating", 1, 9)).toBe("99% calibrating");
});

test.each([
  [10, 0],
  [1000, 8],
])("of ten tasks that take %d ms each, %d go to threads", async (milliseconds, threaded) => {
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => now);
  const learner = {
    name: "timed",
    fit(data) {
      now += milliseconds;
      return kaplanMeier().fit(data);
    },
  };
  const executor = onDemand({ capacity: 2, fit: async () => ({ threaded: true }) });
  const task = { learner, data: simulated(1, 20), seed: 1 };
  const results = await Promise.all(Array.from({ length: 10 }, () => executor.fit(task)));
  clock.mockRestore();
  expect(results.filter((result) => result.threaded)).toHaveLength(threaded);
});
