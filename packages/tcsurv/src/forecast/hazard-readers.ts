import { countAtMost, sum } from "@tcsurv/core/numerics";
import type { Extrapolation, ObservedOverExpected, OldAge, Tail } from "../state/observed-over-expected.ts";
import { powerLawIntegral } from "./power-law.ts";

/** The curve's first steps are the `ends` of the bands, and those from `first` on are the case's `age` plus each time `known`. */
interface Place {
  readonly ends: Float64Array;
  readonly first: number;
  readonly age: number;
  readonly entry: number;
  /** The ends of the periods, and the same cut off at the oldest age in the data. */
  readonly ahead: Float64Array;
  readonly known: Float64Array;
}

/** How much of a period's hazard was carried on past the data, and how much it gains with a standard error of the shape. */
type Carried = Record<"beyond" | "shapeSlope", number>;
/** It takes the periods in turn, and writes the hazard that each band accounts for. */
type Reader = (period: number, byBand: Float64Array) => Carried;

export const cumulativeOf = (curve: (step: number) => number, step: number): number =>
  step < 0 ? 0 : -Math.log(Math.max(1e-300, curve(step)));

const within = { beyond: 0, shapeSlope: 0 };
const mostShare = 1e6;

function slopeOf(gainAt: (shape: number) => number, { shape, variance }: Tail | OldAge): number {
  return (Math.sqrt(variance) * Math.log(gainAt(shape + 1e-4) / gainAt(shape))) / 1e-4 || 0;
}

/** `risk` is the case's reference hazard, for its old age. */
export function hazardReader(
  curve: (step: number) => number,
  place: Place,
  { tail, oldAge }: Extrapolation,
  risk = 0,
  ratios?: Float64Array,
): Reader {
  const read = curveReader(curve, place, tail, ratios);
  if (!oldAge) return read;
  const { entry, age, ahead } = place;
  return (period, byBand) => {
    const carried = read(period, byBand);
    const [from, to] = [period, period + 1].map((at) => Math.max(oldAge.from, entry + age + ahead[at]));
    const gainAt = (shape: number): number => powerLawIntegral(shape, from, to, oldAge.centre);
    const old = oldAge.rate * risk * Math.min(mostShare, gainAt(oldAge.shape));
    byBand[byBand.length - 1] += old;
    return { beyond: carried.beyond + old, shapeSlope: carried.shapeSlope + old * slopeOf(gainAt, oldAge) };
  };
}

/** Without a `tail`, the last band's mean hazard is carried on. */
function curveReader(
  curve: (step: number) => number,
  { ends, first, age, entry: entered, known }: Place,
  tail?: Tail,
  ratios?: Float64Array,
): Reader {
  const cumulative = (step: number): number => cumulativeOf(curve, step);
  const last = ends.length - 1;
  const entry = entered + (tail?.offset ?? 0);
  let reached = age < 0 ? 0 : cumulative(first);
  return (period, byBand) => {
    const start = age + known[period];
    const stop = age + known[period + 1];
    byBand.fill(0);
    if (stop < 0) return within;
    for (let band = Math.min(last, countAtMost(ends, start)); band <= last; band++) {
      const next = cumulative(stop < ends[band] ? first + period + 1 : band);
      byBand[band] = Math.max(0, next - reached) * (ratios?.[band] ?? 1);
      reached = next;
      if (stop <= ends[band]) return within;
    }
    const from = Math.max(start, ends[last]);
    const end = entry + ends[last];
    const shareAt = (shape: number): number =>
      tail
        ? powerLawIntegral(shape, entry + from, entry + stop, end) /
          powerLawIntegral(shape, entry + ends[tail.band - 1], end, end)
        : (stop - from) / (ends[last] - (ends[last - 1] ?? 0) || 1);
    const share = Math.min(mostShare, shareAt(tail?.shape ?? 1));
    let beyond = 0;
    for (let band = tail?.band ?? last; band <= last; band++) {
      const some = share * Math.max(0, cumulative(band) - cumulative(band - 1)) * (ratios?.[band] ?? 1);
      byBand[band] += some;
      beyond += some;
    }
    return { beyond, shapeSlope: tail ? beyond * slopeOf(shareAt, tail) : 0 };
  };
}

/** Gives the mean factor of the season that the curves hold between two ages. Past the last band it is that of the bands carried on. */
export function seasonMetReader(
  { seasonMet, tail }: ObservedOverExpected,
  ends: Float64Array,
): (from: number, to: number) => number {
  if (!seasonMet) return () => 1;
  const end = ends[ends.length - 1];
  const width = end / seasonMet.length;
  const totalTo = (age: number): number =>
    sum(seasonMet.map((met, k) => met * Math.max(0, Math.min(width, age - k * width))));
  const start = ends[(tail?.band ?? ends.length - 1) - 1] ?? 0;
  const carried = (totalTo(end) - totalTo(start)) / (end - start);
  const reach = (age: number): number => totalTo(age) + carried * Math.max(0, age - end) + Math.min(0, age);
  return (from, to) => (reach(to) - reach(from)) / (to - from) || 1;
}
