import { type Claim, rowsNeeded } from "@tcsurv/calibration/internal";
import type { Warning } from "@tcsurv/core";
import { distributionOf, percent } from "@tcsurv/core/support";
import type { CalibrationRows } from "./calibration-rows.ts";

const roundAlphas = [0.2, 0.1, 0.05, 0.02, 0.01, 0.005, 0.002, 0.001, 0.0005, 0.0002, 0.0001];

/** Says so if most bounds only show how far the data can see, and which α would tell cases apart. */
export function horizonWarnings({ data, evidence, horizonTaus }: CalibrationRows, promise: Claim): Warning[] {
  const { quantile, shareBelow } = distributionOf(horizonTaus, data.weights);
  const held = shareBelow(1);
  if (held <= 0.5) return [];
  // With the fewest rows that a promise takes, its bounds would all be the first time.
  const supported = roundAlphas.filter(
    (alpha) =>
      alpha < promise.alpha &&
      3 * rowsNeeded({ ...promise, alpha }) <= evidence.population.design.effectiveCases,
  );
  // τ can come out above α, since the cases that stay at the end use up few of the misses.
  const alpha = supported.find((some) => 1.5 * some <= quantile(0.5)) ?? supported.at(-1);
  const advice = alpha
    ? `To tell ${1.5 * alpha <= quantile(0.5) ? "cases" : "more cases"} apart, ask for a bound that ${percent(1 - alpha)} reach, with \`alpha\` ${alpha}.`
    : "Telling them apart would take longer follow-up, or more rows and a smaller `alpha`.";
  const message = `For ${percent(held, 0)} of cases the event stays too rare to set a bound, which then lies where follow-up runs out. It says how far the data can see, not when to expect the event. ${advice}`;
  return [{ code: "rare-event", message, ...(alpha && { remedies: [{ alpha }] }) }];
}
