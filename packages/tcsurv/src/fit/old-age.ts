import type { Features, Model } from "@tcsurv/core";
import { dot, gather, range, sum } from "@tcsurv/core/numerics";
import { type CaseData, quantile } from "@tcsurv/core/support";
import { powerLawIntegral, referenceHazards } from "../forecast/power-law.ts";
import type { OldAge } from "../state/observed-over-expected.ts";
import { lastReliableTime } from "./expected-events.ts";
import { distinctExits, powerFit, widestStableFit } from "./power-fit.ts";

/**
 * A case that entered late soon passes the oldest age in the data, where its curve knows nothing. So the hazard there is a power
 * of age, fitted on the clock of age. `sinceEntry` counts from the `entries`, and `features` lack them.
 */
export function oldAgeOf(
  curve: Model,
  sinceEntry: CaseData,
  entries: Float64Array,
  features: Features,
): OldAge | undefined {
  const data = { ...sinceEntry, time: sinceEntry.time.map((time, row) => time + entries[row]) };
  const rows = range(entries.length);
  const from = lastReliableTime(Float64Array.from(distinctExits(data, rows).values(), ({ time }) => time));
  const events = rows.filter((row) => data.event[row] && data.time[row] <= from);
  if (events.length === 0) return undefined;
  const entry = quantile(entries.toSorted(), 0.5);
  const time = Math.min(from - entry, quantile(gather(sinceEntry.time, events).sort(), 0.75));
  if (!(time > 0)) return undefined;
  const risks = referenceHazards(curve, features, { entry, time });
  const ages = gather(data.time, events).sort();
  const fits = [0.25, 0.5, 0.75].flatMap((share) => {
    const start = quantile(ages, share);
    const later = events.filter((row) => data.time[row] > start);
    const weights = gather(data.weights, later);
    // About this age, the errors in the rate and the shape are independent.
    const centre = Math.exp(dot(gather(data.time, later).map(Math.log), weights) / sum(weights));
    const fit = powerFit(data, {
      start,
      end: from,
      reach: Math.log(from / start),
      entries,
      hazardOf: (shape, row, a, b) => risks[row] * powerLawIntegral(shape, a, b, centre),
    });
    return fit ? { ...fit, centre } : [];
  });
  const best = widestStableFit(fits);
  return (
    best && {
      from,
      entry,
      time,
      rate: best.rate,
      centre: best.centre,
      shape: best.shape,
      variance: best.variance,
    }
  );
}
