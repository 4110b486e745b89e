import type { Features, Model } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { curvesOf, withEntryFeature } from "@tcsurv/core/support";
import type { OldAge } from "../state/observed-over-expected.ts";

/** The integral of (t / unit)^(shape − 1) between two ages, over `unit`. Any shape will do, since neither age is 0. */
export function powerLawIntegral(shape: number, from: number, to: number, unit: number): number {
  const growth = Math.log(to / from);
  return (from / unit) ** shape * (Math.abs(shape) < 1e-9 ? growth : Math.expm1(shape * growth) / shape);
}

/** Each case's hazard over one stretch of age, which stands for its risk at any other. */
export function referenceHazards(
  curve: Model,
  features: Features,
  { entry, time }: Pick<OldAge, "entry" | "time">,
): Float64Array {
  const curves = curvesOf(curve, withEntryFeature(features, new Float64Array(features.rows).fill(entry)), [
    time,
  ]);
  return Float64Array.from(range(features.rows), (row) => -Math.log(Math.max(1e-300, curves(row)(0))));
}
