import { expect, test } from "vitest";
import { adviceRates, stories } from "./support/lives.ts";

const files = Number(process.env.FILES ?? 25);

// With FILES=100 this prints the table in docs/internals/evidence.md.
test("following the advice ends in the true curve, with no later column left and few false alarms", async () => {
  const cells = [];
  for (const story of Object.keys(stories))
    for (const size of [100, 400]) cells.push({ story, size, ...(await adviceRates(story, size, files)) });
  if (process.env.FILES) console.table(cells);
  const shareOf = (rate, some) => some.reduce((total, cell) => total + cell[rate], 0) / (files * some.length);
  const large = cells.filter(({ size }) => size === 400);
  expect(shareOf("right", large)).toBeGreaterThanOrEqual(0.99);
  expect(shareOf("clean", large)).toBeGreaterThanOrEqual(0.99);
  expect(shareOf("alarmed", cells)).toBeLessThanOrEqual(0.02);
}, 900_000);
