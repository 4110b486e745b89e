import { distributionOf, greatest, percent } from "@tcsurv/core/support";
import { ratioToCome } from "./diagnosis.ts";
import type { Series } from "./series.ts";
import { type Shape, simplestOf } from "./shapes.ts";

/** The most by which a trend may move the hazard, from the middle of the data to a year after it. */
const mostCarried = 5;

/** Why a trend with this ratio for one unit of the `dates` cannot be carried on, if they show a reason. */
export function faultInDates(
  dates: Float64Array,
  weights: Float64Array,
  ratio: number,
  ahead: number,
): string | undefined {
  const { quantile, shareAtMost, shareBelow } = distributionOf(dates, weights);
  const middle = quantile(0.5);
  const reach = greatest(dates) + ahead - middle;
  const near = shareAtMost(middle + reach / 50) - shareBelow(middle - reach / 50);
  if (near > 0.75)
    return `${percent(near, 0)} of the cases began at about one time, so it rests on the few others`;
  const carried = Math.max(ratio, 1 / ratio) ** reach;
  if (carried > mostCarried)
    return `carrying it on would move the hazard of new cases ${Number(carried.toPrecision(2))}-fold`;
  return undefined;
}

/** Whether the periods lie on a line. One account that fits as well, and leaves the coming hazard higher, is enough to doubt it. */
export function isStraight({ byPeriod, byCohort, shapes, cohortShapes, year }: Series): boolean {
  return [
    { table: byPeriod, all: shapes },
    { table: byCohort, all: cohortShapes },
  ].every(({ table, all }) => {
    const line = all.find(({ kind }) => kind === "line") as Shape;
    const simplest = simplestOf(all);
    if (simplest.changes.length > 0 && (table === byPeriod || simplest.gain - simplest.cost > line.gain + 2))
      return false;
    if (table === byCohort || line.gain < 3) return true;
    const straight = ratioToCome(table, line, year);
    const isAsGood = ({ kind, gain, delay }: Shape): boolean =>
      gain - line.gain >
      (kind === "step" || kind === "flat" ? 0 : kind === "spell" ? 14 : 6) +
        (delay && kind !== "flat" ? 6 : 0);
    return !all.some((shape) => isAsGood(shape) && ratioToCome(table, shape, year) > 1.15 * straight);
  });
}
