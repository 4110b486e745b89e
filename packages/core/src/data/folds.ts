import { groupRows, range } from "../numerics/arrays.ts";
import { createRandom } from "../numerics/random.ts";
import type { SurvivalData } from "./survival-data.ts";

/**
 * Each row's fold, from 0 up. Events are spread evenly over the folds and clusters stay whole, so
 * there are fewer than `count` folds if there are fewer clusters.
 */
export function makeFolds({ event, clusters }: SurvivalData, count: number, seed: number): Int32Array {
  const random = createRandom(seed);
  const folds = new Int32Array(event.length);
  if (!clusters) {
    const rows = random.shuffle(range(event.length));
    let dealt = 0;
    for (const stratum of [1, 0])
      for (const row of rows) if (event[row] === stratum) folds[row] = dealt++ % count;
    return folds;
  }
  // The clusters with most events go first, each to the fold that is shortest of events, then of rows.
  const groups = random
    .shuffle([...groupRows(clusters).values()])
    .map((rows) => ({ rows, events: rows.reduce((total, row) => total + event[row], 0) }))
    .sort((a, b) => b.events - a.events || b.rows.length - a.rows.length);
  const loads = Array.from({ length: count }, (_, fold) => ({ fold, events: 0, rows: 0 }));
  for (const { rows, events } of groups) {
    const lightest = loads.reduce((a, b) =>
      ((events > 0 && b.events - a.events) || b.rows - a.rows) < 0 ? b : a,
    );
    lightest.events += events;
    lightest.rows += rows.length;
    for (const row of rows) folds[row] = lightest.fold;
  }
  return folds;
}

/**
 * A random split that sets about `share` of the rows aside, keeping clusters whole. It never looks at
 * outcomes, so the two parts stay independent. Given two rows or clusters, neither part is empty.
 */
export function splitRows(
  rows: number,
  clusters: Int32Array | undefined,
  share: number,
  seed: number,
): { kept: Int32Array; aside: Int32Array } {
  const groups = clusters && [...groupRows(clusters).values()];
  const units = createRandom(seed).shuffle(range(groups?.length ?? rows));
  const target = Math.max(1, Math.round(share * rows));
  const isAside = new Uint8Array(rows);
  for (let i = 0, taken = 0; i < units.length - 1 && taken < target; i++) {
    for (const row of groups?.[units[i]] ?? [units[i]]) {
      isAside[row] = 1;
      taken++;
    }
  }
  const all = range(rows);
  return { kept: all.filter((row) => !isAside[row]), aside: all.filter((row) => isAside[row]) };
}
