import { distributionOf, greatest, percent } from "@tcsurv/core/support";
import { ratioToCome } from "./diagnosis.ts";
import type { CalendarSeries } from "./series.ts";
import { beats, type Shape, simplestOf } from "./shapes.ts";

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

/** What each account must gain over a line to be as good. A rising line errs on the safe side, so it gets more room. */
const margins = {
  falling: { flat: 0, line: 0, step: 0, turn: 6, spell: 14 },
  rising: { flat: 0, line: 0, step: 0, turn: 10, spell: 14 },
};
const marginForDelay = 6;

/** Whether the periods lie on a line. One account that fits as well, and leaves the coming hazard higher, is enough to doubt it. */
export function isStraight({ byPeriod, shapes, cohortShapes, year }: CalendarSeries): boolean {
  const line = shapes.find(({ kind }) => kind === "line") as Shape;
  const isBent = (shape: Shape): boolean =>
    shape.changes.length > 0 && shape.gain > shape.cost && beats(shape, line);
  if (simplestOf(shapes).changes.length > 0 || cohortShapes.some(isBent)) return false;
  // A slope of about 0 does next to nothing.
  if (line.gain < 3) return true;
  const straight = ratioToCome(byPeriod, line, year);
  const margin = margins[straight > 1 ? "rising" : "falling"];
  return !shapes.some(
    (shape) =>
      shape.gain - line.gain >
        margin[shape.kind] + (shape.delay && shape.kind !== "flat" ? marginForDelay : 0) &&
      ratioToCome(byPeriod, shape, year) > 1.15 * straight,
  );
}

/** The newest cases have met only part of a year, so a season can tilt the slope by start date below the line through the periods. */
export function isTiltedBySeason({ season, shapes, steady, byPeriod, year }: CalendarSeries): boolean {
  const { levelAt } = shapes.find(({ kind }) => kind === "line") as Shape;
  const tilt = levelAt(year) - levelAt(0) - Math.log(steady.estimate);
  const yearsCarried = (byPeriod.ticks / year + 1) / 2;
  return season !== undefined && tilt * yearsCarried > 0.05;
}
