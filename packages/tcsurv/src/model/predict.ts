import type { Limit } from "@tcsurv/calibration";
import { noEnd, readersOf, sparedAfter, stepsLasted } from "@tcsurv/calibration/internal";
import { sliceFeatures } from "@tcsurv/core/data";
import { afterEntry, firstAtOrBelow, sinceEntry } from "@tcsurv/core/support";
import type { NewCases } from "./cases.ts";
import type { Rule } from "./rule.ts";
import type { FittedCurves } from "./state.ts";

/** What can be asked of one case, on the file's clock. Nothing is worked out until it is asked for. */
export interface Outlook {
  bounds(): { readonly lowerBound: number; readonly upperBound: number; readonly limitedBy: Limit };
  median(): number | null;
  /** At the j-th of the times. */
  survival(j: number): number;
}

/** A block asks its curves for every one of its rows' own times, so this bounds how many those are. */
const ownTimesInBlock = 512;

export function visitOutlooks(
  curves: FittedCurves,
  rule: Rule,
  { features, entry, survived, groups }: NewCases,
  times: Float64Array,
  visit: (row: number, outlook: Outlook) => void,
): void {
  const grid = curves.times;
  // Each row has the time that it has survived and, with entry, its own times on the clock that starts there.
  const ownTimes = Number(survived !== undefined) + (entry ? times.length : 0);
  const blockRows = ownTimes > 0 ? Math.max(8, Math.floor(ownTimesInBlock / ownTimes)) : features.rows;
  const firstOwn = grid.length + times.length;

  for (let start = 0; start < features.rows; start += blockRows) {
    const block = sliceFeatures(features, start, blockRows);
    const asked = new Float64Array(firstOwn + ownTimes * block.rows);
    asked.set(grid);
    asked.set(times, grid.length);
    for (let i = 0, at = firstOwn; survived && i < block.rows; i++) {
      for (const time of [survived[start + i], ...(entry ? times : [])])
        asked[at++] = sinceEntry(entry?.[start + i] ?? 0, time);
    }
    const readers = readersOf(curves, block, asked);

    for (let i = 0; i < block.rows; i++) {
      const [row, own, reader] = [start + i, firstOwn + i * ownTimes, readers(i)];
      const [entered, reached] = [entry?.[row] ?? 0, survived?.[row] ?? 0];
      const elapsed = survived ? asked[own] : 0;
      const lasted = stepsLasted(grid, elapsed);
      const timeAt = (step: number): number => Math.max(reached, afterEntry(entered, grid[step]));
      let spared: ((step: number) => number) | undefined;
      const given = (step: number): number => {
        spared ??= sparedAfter(reader, elapsed > 0 ? own : -1);
        return spared(step);
      };
      visit(row, {
        bounds() {
          const { lower, upper, limit } = rule(reader, { group: groups?.[row], entry: entry?.[row], lasted });
          return {
            lowerBound: lower === noEnd ? reached : timeAt(lower),
            upperBound: upper === noEnd ? Infinity : timeAt(upper),
            limitedBy: limit,
          };
        },
        median() {
          const step = lasted + firstAtOrBelow((j) => given(lasted + j), grid.length - lasted, 0.5);
          return step < grid.length ? timeAt(step) : null;
        },
        survival: (j) =>
          reached > 0 && times[j] <= reached ? 1 : given(entry ? own + 1 + j : grid.length + j),
      });
    }
  }
}

export function boundsAt(
  end: "lowerBound" | "upperBound",
  curves: FittedCurves,
  rule: Rule,
  cases: NewCases,
): Float64Array {
  const bounds = new Float64Array(cases.features.rows);
  visitOutlooks(curves, rule, cases, new Float64Array(0), (row, outlook) => {
    bounds[row] = outlook.bounds()[end];
  });
  return bounds;
}
