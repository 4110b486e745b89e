import { stepReader } from "@tcsurv/core/contracts";
import { countBelow, gather, sum } from "@tcsurv/core/numerics";
import { greatest, justBefore, productLimit, rounded } from "@tcsurv/core/support";
import { fewestRows, type Observed, unitRatios } from "./suspect.ts";
import { factorOf } from "./time-copy.ts";

/** How a column of times keeps within its rows' own. */
export interface Containment {
  readonly seen: string;
  /** How many of its unit make one of the time's. */
  readonly ratio: number;
  /** Whether it keeps within the time only once rounding is allowed for. */
  readonly isRounded: boolean;
  /** Whether it often equals the time, as an endpoint that is censored there does. */
  readonly isEqual: boolean;
  /** Whether it also passes the time, as an endpoint does that comes after the event. */
  readonly isLater: boolean;
  /** For each row: 1 if it shows something that happened before the end, 0 if it shows nothing, and NaN if that is unclear. */
  readonly happened: Float64Array;
}

/** One way to set a column against the time. */
interface Scale extends Pick<Containment, "ratio"> {
  /** How far rounding may have put a value above the time, in the column's unit. */
  readonly allowance: number;
}

/** What all the values were rounded to, or 0. */
const stepOf = (values: Float64Array): number =>
  [1, 0.5, 0.25, 0.1, 0.01].find((step) =>
    values.every((value) => Math.abs(value / step - Math.round(value / step)) < 1e-4),
  ) ?? 0;

/**
 * Gives the test of whether a column's values keep within their rows' times, as only those of things that happen
 * during a life can. A value that is known at the start would sometimes pass a short time by chance.
 */
export function containmentTest({
  time,
  event,
  apart,
}: Observed): (amounts: Float64Array) => Containment | undefined {
  const sorted = gather(time, apart).sort();
  const uncensored = productLimit({
    time: gather(time, apart),
    event: apart.map((row) => 1 - event[row]),
    weights: apart.map(() => 1),
  });
  const shareBelow = (value: number): number => countBelow(sorted, value) / sorted.length;

  const oftenEquals = (values: Float64Array, rows: Int32Array): boolean => {
    const equal = rows.filter((row) => Math.abs(values[row] - time[row]) <= 1e-9 * time[row]).length;
    if (equal < Math.max(fewestRows, 0.1 * rows.length)) return false;
    const byChance = Array.from(
      rows,
      (row) => shareBelow(values[row] * (1 + 1e-9)) - shareBelow(values[row] * (1 - 1e-9)),
    );
    // An honest forecast in the time's own unit is nearly as often one out.
    const oneOut = rows.filter((row) => Math.abs(values[row] - time[row]) === 1).length;
    return equal >= Math.max(4 * sum(byChance), 1.5 * oneOut);
  };

  const neverPasses = (values: Float64Array, rows: Int32Array, { ratio, allowance }: Scale): boolean => {
    const slack = ratio === 1 ? 1 + 1e-9 : 1.02;
    let passing = 0;
    for (let i = 0; i < rows.length && passing <= 0.02 * rows.length; i++)
      passing += Number(values[rows[i]] - allowance > ratio * slack * time[rows[i]]);
    if (passing > 0.02 * rows.length) return false;
    // The evidence is of the least that each value can stand for, so an allowance adds none. One within it could pass no time, not even 0.
    const own = gather(values, rows).map((value) =>
      value > allowance ? (value - allowance) / ratio / slack : -1,
    );
    // Many scales are tried besides the time's own, so each needs more evidence.
    const enough = (ratio === 1 && allowance === 0 ? 7 : 11) + 4 * passing;
    // Minus the logarithm of the chance that none would pass, if the column had nothing to do with the time.
    const surprise = sum(own.map((value) => -Math.log(Math.max(0.05, 1 - shareBelow(value)))));
    if (surprise < Math.max(enough, 0.02 * rows.length) || sum(own.map(shareBelow)) < 20 * passing)
      return false;
    // However well a column foretells the event, it cannot know when a row will be censored.
    const censorings = rows.length - sum(stepReader(uncensored, 1, own.map(justBefore)));
    // A predictor also thins out and spills over, where a time within a life fills up to its very end.
    const above = (share: number): number => own.filter((value, i) => value > share * time[rows[i]]).length;
    const isFull = above(0.85) >= Math.max(0.2 * above(0.7), 15 * passing);
    return censorings + (isFull ? above(0.7) : 0) >= Math.max(0.6 * enough, 0.02 * rows.length);
  };

  const timeStep = stepOf(sorted);
  /** Two times that are rounded alike keep their order. Otherwise the coarser may be out by half its step, or if rounded one way by a whole. */
  const scalesFor = (step: number): Scale[] =>
    [0, 0.5, 1].flatMap((share) =>
      unitRatios.flatMap((ratio) => {
        const allowance = step === ratio * timeStep ? 0 : share * Math.max(step, ratio * timeStep);
        return share === 0 || allowance > 0 ? { ratio, allowance } : [];
      }),
    );

  return (amounts) => {
    const values = withoutCodeForNever(amounts);
    const rows = apart.filter((row) => values[row] > 0);
    if (rows.length < fewestRows || new Set(gather(values, rows.subarray(0, 200))).size < 3) return undefined;
    const isEqual = oftenEquals(values, rows);
    const scale = isEqual
      ? { ratio: 1, allowance: 0 }
      : scalesFor(stepOf(gather(values, rows))).find((one) => neverPasses(values, rows, one));
    // A copy of the time says when nothing else happened.
    if (!scale || factorOf(gather(values, rows), gather(time, rows))) return undefined;
    const { ratio, allowance } = scale;
    const isRounded = allowance > 0;
    const hasGaps = values.some(Number.isNaN);
    const happened = values.map((value, row) => {
      if (value === 0 && (hasGaps || isEqual)) return Number.NaN;
      const share = value / ratio / time[row];
      if (!(share > 0)) return value < 0 && hasGaps ? Number.NaN : 0;
      return Number(Math.abs(share - 1) > (ratio === 1 ? 1e-9 : 0.02));
    });
    const seen = isEqual
      ? "often equals the time"
      : `is never above ${ratio === 1 ? "" : `${rounded(ratio)} times `}the time${isRounded ? " by more than rounding" : ""}`;
    const later = rows.filter((row) => values[row] - allowance > 1.02 * ratio * time[row]).length;
    return { seen, ratio, happened, isEqual, isRounded, isLater: later > 0.05 * rows.length };
  };
}

/** "Never" may be written as a number far above the rest, such as 9999. */
function withoutCodeForNever(amounts: Float64Array): Float64Array {
  const top = greatest(amounts);
  const rest = amounts.map((amount) => (amount === top ? Number.NaN : amount));
  const isShared = amounts.filter((amount) => amount === top).length >= 0.1 * amounts.length;
  return isShared && top >= 99 && /^9+\.?9*$/.test(String(top)) ? rest : amounts;
}
