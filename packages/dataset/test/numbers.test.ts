import fc from "fast-check";
import { expect, test } from "vitest";
import { readBothWays } from "../src/cells/numbers.ts";

test("digits with a minus or a point are read to the same bits as Number reads them", () => {
  fc.assert(
    fc.property(fc.stringMatching(/^-?\d{1,18}(\.\d{1,18})?$/), fc.nat(16), (long, cut) => {
      for (const cell of [long, long.slice(0, cut + 2).replace(/\.$/, "")])
        expect(readBothWays(1, () => cell)["."][0]).toBe(Number(cell));
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test.each(["", "-", ".", "1.2.3", "1-2", "--1", "1/2", "1:2"])("%j is no number", (cell) => {
  expect(readBothWays(1, () => cell)["."][0]).toBeNaN();
});
