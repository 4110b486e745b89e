import { followUpOf } from "@tcsurv/calibration/internal";
import { order, range } from "@tcsurv/core/numerics";
import { afterEntry, quantile, subsample } from "@tcsurv/core/support";
import { keysOf, tableOf } from "@tcsurv/dataset/internal";
import type { ExampleCurve } from "@tcsurv/report";
import type { Rows } from "@tcsurv/table";
import { stateOf, type TcsurvModel } from "../model/model.ts";
import { rowNamer } from "./row-names.ts";

/** The curves of up to three of the rows, with a high, a middling and a low bound, for a report or a plot. */
export function exampleCurves(model: TcsurvModel, rows: Rows): ExampleCurve[] {
  const whole = tableOf(rows);
  const state = stateOf(model);
  const { entries, clock: { outcome } = {} } = state;
  // A history's rows are shown as if each were its first.
  const options = outcome?.subject === undefined ? {} : { survived: entries?.earliest };
  let table = whole.select(subsample({}, range(whole.length), 500, "examples").rows);
  if (outcome?.entry !== undefined && table.has(outcome.entry)) {
    const keys = keysOf(table.column(outcome.entry));
    table = table.select(range(table.length).filter((row) => keys[row] !== null));
  }
  if (table.length === 0) return [];
  const predictions = model.predict(table, options);
  const ranked = order(predictions.map(({ lowerBound, remaining }) => remaining ?? lowerBound));
  return [...new Set([0.9, 0.5, 0.1].map((share) => quantile(ranked, share)))].map((row) => {
    const { lowerBound, remaining = lowerBound, upperBound = Infinity } = predictions[row];
    const entry = lowerBound - remaining;
    const times = Array.from(model.curves.times, (time) => afterEntry(entry, time)).filter(
      (time) => time <= followUpOf(state, entry),
    );
    return {
      label: rowNamer(table, model.summary)(row),
      times,
      survival: [...model.survival(table.slice(row, row + 1), times, options)],
      lowerBound,
      ...(upperBound < Infinity && { upperBound }),
    };
  });
}
