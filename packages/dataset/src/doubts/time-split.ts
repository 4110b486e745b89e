import { gather } from "@tcsurv/core/numerics";
import { greatest, least, rounded } from "@tcsurv/core/support";
import { byOutcome, logChoose, type Observed, type Suspect } from "./suspect.ts";

/** The usual times at which survival is written down, in days, weeks, months and years. */
const milestones = [1, 5, 6, 7, 12, 14, 24, 28, 30, 36, 52, 60, 90, 100, 180, 365, 730, 1095, 1825];
const mostBands = 8;

/** How a column says whether a case lasted beyond some time, as "alive at one year" does, if it does. */
export function splitLeak({ views, amounts }: Suspect, sample: Observed): string | undefined {
  const [, events] = byOutcome(sample, amounts);
  for (const values of views) {
    const levels = levelsIn(values, events);
    for (const level of levels.slice(1)) {
      const sides = [false, true].map((isHigh) =>
        gather(
          sample.time,
          events.filter((row) => values[row] >= level === isHigh),
        ),
      );
      const [early, late] = sides.sort((a, b) => a[0] - b[0]);
      const last = greatest(early);
      const first = least(late);
      const fewer = Math.min(early.length, late.length);
      if (last >= first || fewer < 4 || logChoose(early.length, late.length) < Math.log(1e6)) continue;
      // A rare sign of high risk may mark the first few events too, but it would not stop just at a milestone.
      const milestone = milestones.findLast((time) => last <= time && time <= first);
      if (fewer >= 0.2 * events.length || milestone)
        return `says exactly which events came before ${rounded(milestone ?? first)}`;
    }
  }
  return undefined;
}

/** In rising order; none if there are too many for bands of time. */
function levelsIn(values: Float64Array, rows: Int32Array): number[] {
  const levels = new Set<number>();
  for (let i = 0; i < rows.length && levels.size <= mostBands; i++) levels.add(values[rows[i]]);
  return levels.size > mostBands ? [] : [...levels].sort((a, b) => a - b);
}
