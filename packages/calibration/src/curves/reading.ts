import type { Features, Model, RunOptions } from "@tcsurv/core";
import { type Curves, tabulate } from "@tcsurv/core/contracts";
import { selectFeatureRows } from "@tcsurv/core/data";
import { countAtMost } from "@tcsurv/core/numerics";
import { curvesOf, inProcess, mapInOrder, once } from "@tcsurv/core/support";
import { CaseCurves, type Chances } from "./case-curves.ts";
import type { GridCurves } from "./grid.ts";

/**
 * The chance of a competing event between two steps, from the curves of the two hazards at the same times. At a tied
 * time the event of interest comes first, as it did when the second curve was fitted, so the product of the two is the
 * chance of no event at all. With Kaplan–Meier's curves this is the Aalen–Johansen estimate.
 */
export function competingChances(
  own: (step: number) => number,
  others: Float64Array,
): (from: number, to: number) => number {
  const by = new Float64Array(others.length);
  const after = new Float64Array(others.length + 1);
  for (let k = 0, before = 1, total = 0; k < others.length; before = others[k++]) {
    if (others[k] < before) after[k] = own(k) * (before - others[k]);
    by[k] = total += after[k];
  }
  for (let k = others.length - 1; k >= 0; k--) after[k] += after[k + 1];
  // Late in life a chance can be far below the rounding of the total so far, but never of what is still to come.
  return (from, to) => (from < 0 ? (by[to] ?? 0) : after[from + 1] - after[to + 1]);
}

/** Which models to read, and at which times, for curves at `times`. */
function requestsFor(
  { survival, censoring, competing }: GridCurves,
  times: Float64Array,
): [Model, Float64Array][] {
  if (!competing)
    return [
      [survival, times],
      [censoring, times],
    ];
  return [
    [survival, Float64Array.from([...times, ...competing.times])],
    [censoring, times],
    [competing.curve, competing.times],
  ];
}

/** Puts the answers to `requestsFor` together. */
function assembled(
  { competing }: GridCurves,
  times: Float64Array,
  [own, censoring, others]: readonly Curves[],
  tablesOf?: (row: number) => Chances["tables"],
): (row: number) => CaseCurves {
  if (!competing)
    return (row) =>
      new CaseCurves({ eventFree: own(row), censoring: censoring(row), tables: tablesOf?.(row) });
  const passed = Int32Array.from(times, (time) => countAtMost(competing.times, time) - 1);
  const otherValues = competing.times.slice();
  return (row) => {
    const ownCurve = own(row);
    const otherCurve = others(row);
    for (let k = 0; k < otherValues.length; k++) otherValues[k] = otherCurve(k);
    const between = competingChances((k) => ownCurve(times.length + k), otherValues);
    return new CaseCurves({
      eventFree: (j) => ownCurve(j) * (otherValues[passed[j]] ?? 1),
      censoring: censoring(row),
      competing: (from, to) => between(from < 0 ? from : passed[from], passed[to]),
    });
  };
}

/** Without features every row has the first one's curves, which a competing curve's many steps make worth keeping. */
function sharedIfAlike({ columns }: Features, curvesOfRow: (row: number) => CaseCurves): typeof curvesOfRow {
  return columns > 0 ? curvesOfRow : once(() => curvesOfRow(0));
}

/** Each row's curves at `times`, which may come in any order. Only the points that are read are worked out. */
export function caseCurvesOf(
  fitted: GridCurves,
  features: Features,
  times: Float64Array = fitted.times,
): (row: number) => CaseCurves {
  const answers = requestsFor(fitted, times).map(([model, at]) => curvesOf(model, features, at));
  return sharedIfAlike(features, assembled(fitted, times, answers));
}

const blockRows = 1024;

/** The same on the grid, for an `onRow` that reads most of each curve: they are tabulated, on any threads there are. */
export async function forEachCaseCurves(
  fitted: GridCurves,
  features: Features,
  rows: Int32Array,
  onRow: (row: number, curves: CaseCurves) => void,
  { executor = inProcess, signal, onProgress }: RunOptions = {},
): Promise<void> {
  const blocks = Array.from({ length: Math.ceil(rows.length / blockRows) }, (_, b) =>
    rows.subarray(b * blockRows, (b + 1) * blockRows),
  );
  const requests = requestsFor(fitted, fitted.times);
  const results = mapInOrder(blocks, executor.capacity, (block) => {
    const some = selectFeatureRows(features, features.columns > 0 ? block : [0]);
    return Promise.all(requests.map(([model, at]) => executor.survival(model, some, at, signal)));
  });
  let done = 0;
  for await (const [block, tables] of results) {
    const rowOf = (k: number, i: number): Float64Array =>
      tables[k].subarray(i * requests[k][1].length, (i + 1) * requests[k][1].length);
    const answers = tables.map(
      (_, k): Curves =>
        (i) => {
          const values = rowOf(k, i);
          return (j) => values[j];
        },
    );
    const tablesOf = (i: number): Chances["tables"] => ({ eventFree: rowOf(0, i), censoring: rowOf(1, i) });
    const curvesAt = sharedIfAlike(features, assembled(fitted, fitted.times, answers, tablesOf));
    for (let i = 0; i < block.length; i++) onRow(block[i], curvesAt(i));
    onProgress?.({ stage: "calibrating", done: ++done, total: blocks.length });
  }
}

/** One minus the event's cumulative incidence, which without competing events is S itself. */
export function survivalModelOf(fitted: GridCurves): Model {
  if (!fitted.competing) return fitted.survival;
  const curves = (features: Features, times: ArrayLike<number>): Curves => {
    const curvesOfRow = caseCurvesOf(fitted, features, Float64Array.from(times));
    return (row) => {
      const own = curvesOfRow(row);
      return (step) => own.survival(step);
    };
  };
  return {
    curves,
    survival: (features, times) => tabulate(curves(features, times), features.rows, times.length),
  };
}
