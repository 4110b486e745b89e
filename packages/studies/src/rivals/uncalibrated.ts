import { onGrid } from "@tcsurv/calibration/internal";
import { parseOptions } from "@tcsurv/core/contracts";
import { type BoundRule, quantilesOf, type RivalOptions, rivalEntries } from "./rival.ts";

/** The survival model's own α-quantile, with no guarantee. */
export function uncalibrated(options: RivalOptions): BoundRule {
  const settings = parseOptions("uncalibrated", rivalEntries, options);
  const curves = onGrid(settings);
  return { lowerBound: (features) => quantilesOf(curves, settings.alpha, features) };
}
