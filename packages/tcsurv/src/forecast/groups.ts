import { Predictor } from "@tcsurv/calibration/internal";
import type { Warning } from "@tcsurv/core";
import { eventCount } from "@tcsurv/core/data";
import { range, sum } from "@tcsurv/core/numerics";
import { listed, quoted, selectCases, subsample } from "@tcsurv/core/support";
import { encode } from "@tcsurv/dataset";
import type { StudyData } from "@tcsurv/dataset/internal";
import { atOwnTimes } from "@tcsurv/metrics/internal";
import { withDateOrder } from "../state/later-file.ts";
import type { ModelState } from "../state/state.ts";

/** The names of some groups, and the index of each row's, or −1 for none. */
export interface Division {
  readonly names: readonly string[];
  readonly groups: Int32Array;
}

const mostRows = 20_000;

/**
 * A group's count also carries the error in its own hazard, which rests on its own events. Where the export has ended
 * cases, they show how many those are, and whether the curves miss the group altogether.
 */
export function groupVariances(
  state: ModelState,
  past: StudyData | undefined,
  { names, groups }: Division,
  shares: readonly number[],
): { variances: number[]; warnings: Warning[] } {
  const fitted = state.record().events;
  const noiseOf = (share: number): number => 1 / (1 + share * fitted) - 1 / (1 + fitted);
  if (!past || eventCount(past.data) < 20) return { variances: shares.map(noiseOf), warnings: [] };
  const { table, data, counts, blueprint } = past;
  const sizes = counts ?? data.time.map(() => 1);
  const { rows, weights } = subsample({ weights: sizes }, range(table.length), mostRows, "forecast groups");
  const sample = selectCases(data, rows);
  const predictor = new Predictor(state);
  const features = encode(withDateOrder(state.encoding, blueprint.dateOrder), table.select(rows));
  const entry = state.entries && (sample.entry ?? sample.time.map(() => 0));
  const chances = atOwnTimes(
    {
      ...sample,
      entry: undefined,
      features: predictor.inputsOf({ features, entry }),
      time: sample.time.map((time, i) => Math.max(0, predictor.onCurves(time, entry?.[i]))),
    },
    state.curves.survival,
  );
  const seen = new Float64Array(names.length);
  const expected = new Float64Array(names.length);
  const rowsWithEvent = new Float64Array(names.length);
  rows.forEach((row, i) => {
    seen[groups[row]] += weights[i] * sample.event[i];
    expected[groups[row]] -= weights[i] * Math.log(Math.max(1e-3, chances.at[i]));
    rowsWithEvent[groups[row]] += sizes[row] * sample.event[i];
  });
  const misfits = Array.from(seen, (some, k) => {
    const events = rowsWithEvent[k] + 1;
    const logRatio = Math.log((some + 1) / ((expected[k] * sum(seen)) / sum(expected) + 1));
    return {
      excess: Math.max(0, logRatio ** 2 - 4 / events),
      isClear: logRatio ** 2 * events > 11 && Math.abs(logRatio) > 0.15,
    };
  });
  const missed = names.filter((_, k) => misfits[k].isClear);
  const message = `In this file's past, ${listed(missed.map(quoted))} had clearly more or fewer events than the curves expect, so that count is off too, and its interval is wider. Fit again with that column as a feature.`;
  return {
    variances: misfits.map(({ excess }, k) => noiseOf(seen[k] / sum(seen)) + excess),
    warnings: missed.length > 0 ? [{ code: "group-misfit", message, values: missed }] : [],
  };
}
