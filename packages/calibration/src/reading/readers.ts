import type { Features, Model } from "@tcsurv/core";
import { type Curves, tabulate } from "@tcsurv/core/contracts";
import { countAtMost } from "@tcsurv/core/numerics";
import { curvesOf } from "@tcsurv/core/support";
import type { GridCurves } from "../curves.ts";
import { competingChances } from "./causes.ts";

/** One row's curves, a point at a time. It is valid only until another row is asked for. */
export interface RowReader {
  /** The chance that the event of interest has not happened. */
  spared(step: number): number;
  /** The chance that no event of any kind has. */
  running(step: number): number;
  censoring(step: number, enough?: number): number;
}

/** The steps are those of `times`, which may come in any order. */
export function readersOf(
  curves: GridCurves,
  features: Features,
  times: Float64Array,
): (row: number) => RowReader {
  const { competing } = curves;
  const censoring = curvesOf(curves.censoring, features, times);
  if (!competing) {
    const survival = curvesOf(curves.survival, features, times);
    return (row) => {
      const curve = survival(row);
      return { spared: curve, running: curve, censoring: censoring(row) };
    };
  }
  const own = curvesOf(curves.survival, features, Float64Array.from([...times, ...competing.times]));
  const others = curvesOf(competing.curve, features, competing.times);
  const passed = Int32Array.from(times, (time) => countAtMost(competing.times, time) - 1);
  const [otherValues, chances] = [competing.times.slice(), competing.times.slice()];
  return (row) => {
    const [ownCurve, otherCurve] = [own(row), others(row)];
    for (let k = 0; k < otherValues.length; k++) otherValues[k] = otherCurve(k);
    competingChances((k) => ownCurve(times.length + k), otherValues, chances);
    const running = (j: number): number => ownCurve(j) * (passed[j] < 0 ? 1 : otherValues[passed[j]]);
    const spared = (j: number): number =>
      passed[j] < 0 ? running(j) : Math.min(1, running(j) + chances[passed[j]]);
    return { spared, running, censoring: censoring(row) };
  };
}

/** `spared` at later times, for a case that was still running at the step `reached`; −1 conditions on nothing. */
export function sparedAfter({ spared, running }: RowReader, reached: number): (step: number) => number {
  if (reached < 0) return spared;
  const left = running(reached);
  const competed = spared === running ? 0 : spared(reached) - left;
  // A case that has outlasted its own curve is expected to end at once.
  return (step) => (left > 0 ? Math.max(0, Math.min(1, (spared(step) - competed) / left)) : 0);
}

/** One minus the event's cumulative incidence, which without competing events is S itself. */
export function sparedModel(fitted: GridCurves): Model {
  if (!fitted.competing) return fitted.survival;
  const curves = (features: Features, times: ArrayLike<number>): Curves => {
    const readers = readersOf(fitted, features, Float64Array.from(times));
    return (row) => readers(row).spared;
  };
  return {
    curves,
    survival: (features, times) => tabulate(curves(features, times), features.rows, times.length),
  };
}
