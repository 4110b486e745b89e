import { type Season, SeasonAhead } from "@tcsurv/calibration/internal";
import { dot, sum } from "@tcsurv/core/numerics";
import type { CaseData } from "@tcsurv/core/support";

const stretches = 24;

/**
 * The mean factor of the season that the rows met in even stretches of age up to `end`, over that of all ages. The oldest ages
 * were seen in the last months only, so the curves take that time of year for age. `places` are the rows' first in the year.
 */
export function seasonMet(
  season: Season,
  { time, weights }: CaseData,
  places: Float64Array,
  end: number,
): number[] {
  const width = end / stretches;
  const met = new Float64Array(stretches);
  const exposure = new Float64Array(stretches);
  for (const [row, place] of places.entries()) {
    const ahead = new SeasonAhead(season, place);
    for (let k = 0; k < stretches && k * width < time[row]; k++) {
      const until = Math.min(time[row], (k + 1) * width);
      exposure[k] += weights[row] * (until - k * width);
      met[k] += weights[row] * (until - k * width) * ahead.factor(k * width, until);
    }
  }
  const means = met.map((total, k) => total / exposure[k] || 1);
  const overall = dot(means, exposure) / sum(exposure);
  return Array.from(means, (mean) => Number(Math.max(0.05, mean / overall).toPrecision(4)));
}
