import type { GridCurves } from "@tcsurv/calibration/internal";
import type { Features } from "@tcsurv/core";
import { sliceFeatures } from "@tcsurv/core/data";
import { countAtMost, sum } from "@tcsurv/core/numerics";
import { curvesOf } from "@tcsurv/core/support";
import type { Experience } from "../state/state.ts";

/** One case's chance of the event within each horizon. The arrays are overwritten for each case. */
export interface CaseOutlook {
  readonly chances: Float64Array;
  /** By horizon and band of age: how much that chance gains with the logarithm of the band's hazard. */
  readonly slopes: Float64Array;
  /** By horizon: the part of the chance that lies beyond the last band. */
  readonly carried: Float64Array;
  /** By horizon: the hazard that it has gathered, and its chance of no event of any kind. */
  readonly hazards: Float64Array;
  readonly eventFree: Float64Array;
}

/** As the curves take them. An age is negative until an event could have been found. */
export interface AgedCases {
  readonly features: Features;
  readonly ages: Float64Array;
}

const ownTimesInBlock = 512;

/** `horizons` rise. Beyond the last band the curves rest on too few rows, so its mean hazard is carried on. */
export function visitChances(
  curves: GridCurves,
  bands: Experience["bands"],
  { features, ages }: AgedCases,
  horizons: Float64Array,
  visit: (row: number, outlook: CaseOutlook) => void,
): void {
  const ends = Float64Array.from(bands, ({ end }) => end);
  const [last, points] = [ends.length - 1, Float64Array.of(0, ...horizons)];
  const outlook = {
    chances: horizons.slice(),
    carried: horizons.slice(),
    hazards: horizons.slice(),
    eventFree: horizons.slice(),
    slopes: new Float64Array(horizons.length * ends.length),
  };
  const blockRows = Math.max(8, Math.floor(ownTimesInBlock / points.length));
  const [gathered, own] = [ends.slice(), ends.slice()];
  for (let start = 0; start < features.rows; start += blockRows) {
    const block = sliceFeatures(features, start, blockRows);
    const times = new Float64Array(ends.length + block.rows * points.length);
    times.set(ends);
    for (let i = 0, at = ends.length; i < block.rows; i++)
      for (const point of points) times[at++] = Math.max(0, Math.min(ends[last], ages[start + i] + point));
    const [event, others] = [curves.survival, curves.competing?.curve].map(
      (model) => model && curvesOf(model, block, times),
    );
    for (let i = 0; i < block.rows; i++) {
      const age = ages[start + i];
      const [ofEvent, ofOthers] = [event, others].map(
        (source) => source && hazardReader(source(i), ends, ends.length + i * points.length, age, points),
      );
      let [running, chance, carried] = [1, 0, 0];
      gathered.fill(0);
      for (let h = 0; h < horizons.length; h++) {
        const rival = ofOthers ? ofOthers(h, own) + sum(own) : 0;
        const beyond = (ofEvent as HazardReader)(h, own) * bands[last].ratio;
        for (let band = 0; band <= last; band++) own[band] *= bands[band].ratio;
        own[last] += beyond;
        const hazard = sum(own);
        const steps =
          others &&
          countAtMost(curves.times, age + points[h + 1]) - countAtMost(curves.times, age + points[h]);
        const perHazard =
          hazard > 0 ? (running * chanceOfFirst(hazard, rival, beyond > 0 ? 0 : (steps ?? 0))) / hazard : 0;
        running *= Math.exp(-hazard - rival);
        outlook.hazards[h] = (outlook.hazards[h - 1] ?? 0) + hazard;
        outlook.eventFree[h] = running;
        outlook.chances[h] = chance += perHazard * hazard;
        outlook.carried[h] = carried += perHazard * beyond;
        for (let band = 0; band <= last; band++) gathered[band] += perHazard * own[band];
        // Exact without competing events: (1 − p) Λ, shared among the bands.
        const damping = chance > 0 && chance < 1 ? (-(1 - chance) * Math.log1p(-chance)) / chance : 0;
        for (let band = 0; band <= last; band++)
          outlook.slopes[h * ends.length + band] = damping * gathered[band];
      }
      visit(start + i, outlook);
    }
  }
}

/** Within one short stretch the two hazards are taken to be proportional. At each of its `steps`, if it has any, the event comes first. */
function chanceOfFirst(hazard: number, rival: number, steps: number): number {
  const share =
    steps > 0
      ? Math.expm1(-hazard / steps) / Math.expm1((-hazard - rival) / steps)
      : hazard / (hazard + rival);
  return share * -Math.expm1(-hazard - rival);
}

/** Writes the hazard that the case gathers in each band between two neighbouring points, and returns what it gathers beyond them. */
type HazardReader = (from: number, byBand: Float64Array) => number;

/** The curve's first steps are the `ends` of the bands, and those from `first` on are the case's `age` plus each of the `points`. */
function hazardReader(
  curve: (step: number) => number,
  ends: Float64Array,
  first: number,
  age: number,
  points: Float64Array,
): HazardReader {
  const cumulative = (step: number): number => -Math.log(Math.max(1e-300, curve(step)));
  const last = ends.length - 1;
  let reached = age < 0 ? 0 : cumulative(first);
  return (from, byBand) => {
    const [start, stop] = [age + points[from], age + points[from + 1]];
    byBand.fill(0);
    if (stop < 0) return 0;
    for (let band = Math.min(last, countAtMost(ends, start)); band <= last; band++) {
      const next = cumulative(stop < ends[band] ? first + from + 1 : band);
      byBand[band] = Math.max(0, next - reached);
      reached = next;
      if (stop <= ends[band]) break;
    }
    if (stop <= ends[last]) return 0;
    const rate =
      (reached - (last > 0 ? cumulative(last - 1) : 0)) / (ends[last] - (ends[last - 1] ?? 0) || 1);
    return rate * (stop - Math.max(start, ends[last]));
  };
}
