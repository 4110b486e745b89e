import * as v from "valibot";
import type { SurvivalData } from "../data/survival-data.ts";
import { countAtMost, greatest } from "../numerics/arrays.ts";
import { fields, parseSaved } from "../support/validation.ts";
import { defineLearner, type Learner } from "./learner.ts";
import { type CurvesAfter, defineModel, type SavableModel } from "./model.ts";

/** Learns nothing: each row's last features are its survival at these rising `times`, from a model that was fitted elsewhere. */
export function givenCurves({ times }: { readonly times: readonly number[] }): Learner<SavableModel> {
  const options = { name: "the given curves", times };
  return defineLearner({
    kind: "givenCurves",
    factory: givenCurves,
    options,
    schema: { times: fields.rising },
    respectsEntry: true,
    fit: (data) => givenModel(data.features.columns, times, countFromEntry(data, times)),
  });
}

/** Whether the curves are given each row's entry already, as `predict` writes them: every one is 1 until then, and some fall as early. */
function countFromEntry(
  { features: { values, columns }, entry }: SurvivalData,
  times: readonly number[],
): boolean {
  if (!entry) return false;
  const valueAt = (row: number, k: number): number => values[(row + 1) * columns - times.length + k];
  const passed = entry.map((entered) => countAtMost(times, entered));
  const latest = greatest(passed) - 1;
  return (
    latest >= 0 &&
    passed.every((count, row) => count === 0 || valueAt(row, count - 1) === 1) &&
    passed.some((_, row) => valueAt(row, latest) < 1)
  );
}

/** The hazard is constant between two times, and from the start to the first. Past the last nothing is known, and the curve is level. */
function givenModel(columns: number, times: readonly number[], isFromEntry: boolean): SavableModel {
  const curvesAfter: CurvesAfter =
    ({ values }) =>
    (row, entry) => {
      const first = (row + 1) * columns - times.length;
      const at = (time: number): number => {
        const next = countAtMost(times, time);
        const before = next > 0 ? values[first + next - 1] : 1;
        if (next === times.length || time < 0) return before;
        const isFirstStretch = isFromEntry && before === 1 && entry < times[next];
        const from = Math.max(times[next - 1] ?? 0, isFirstStretch ? entry : 0);
        const along = Math.max(0, time - from) / (times[next] - from);
        const after = Math.min(before, values[first + next]);
        // No constant hazard reaches 0.
        return after > 0 ? before * (after / before) ** along : before * (1 - along);
      };
      const reached = entry > 0 ? at(entry) : 1;
      return (time) => (reached > 0 ? Math.min(1, at(time) / reached) : 0);
    };
  return defineModel({
    columns,
    curvesAfter,
    curves: (features, asked) => (row) => {
      const curve = curvesAfter(features)(row, 0);
      return (j) => curve(asked[j]);
    },
    toJSON: () => ({ kind: "givenCurves", columns, times, ...(isFromEntry && { isFromEntry }) }),
  });
}

export function decodeGivenCurves(json: unknown): SavableModel {
  const { columns, times, isFromEntry } = parseSaved(
    "given curve",
    v.object({
      columns: fields.integer(1),
      times: fields.rising,
      isFromEntry: v.optional(fields.flag, false),
    }),
    json,
  );
  return givenModel(columns, times, isFromEntry);
}
