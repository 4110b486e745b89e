import { followUpOf } from "@tcsurv/calibration/internal";
import { order, range } from "@tcsurv/core/numerics";
import { afterEntry, quantile, subsample } from "@tcsurv/core/support";
import { type ColumnTable, keysOf, tableOf } from "@tcsurv/dataset/internal";
import type { ExampleCurve } from "@tcsurv/report";
import type { Rows } from "@tcsurv/table";
import { stateOf, type TcsurvModel } from "../model/model.ts";
import type { SurvivedOptions } from "../state/cases.ts";
import { hasUnnamedEntry } from "../state/state.ts";
import { rowNamer } from "./row-names.ts";

/** The curves of up to three of the rows, with a high, a middling and a low bound, for a report or a plot. */
export function exampleCurves(model: TcsurvModel, rows: Rows): ExampleCurve[] {
  return examplesOf(model, rows, (row) => rowNamer(row, model.summary)(0));
}

/** The same, each labelled by where its bound ranks, so that the report can be shared. */
export function unnamedCurves(model: TcsurvModel, rows: Rows): ExampleCurve[] {
  const curves = examplesOf(model, rows, (_, share) => `${100 * share}th percentile`);
  return curves.length === 1 ? [{ ...curves[0], label: "a typical case" }] : curves;
}

function examplesOf(
  model: TcsurvModel,
  rows: Rows,
  labelOf: (row: ColumnTable, share: number) => string,
): ExampleCurve[] {
  const whole = tableOf(rows);
  const state = stateOf(model);
  const { entries, blueprint } = state;
  const { entry } = blueprint.roles;
  // A history's rows are shown as if each were its first, and any with no entry as the youngest that was followed.
  const options =
    entries && (entries.ofHistories || hasUnnamedEntry(state)) ? { survived: entries.earliest } : {};
  let table = whole.select(subsample({}, range(whole.length), 500, "examples").rows);
  if (entry !== undefined && table.has(entry)) {
    const keys = keysOf(table.column(entry));
    table = table.select(range(table.length).filter((row) => keys[row] !== null));
  }
  if (table.length === 0) return [];
  const predictions = model.predict(table, options);
  const ranked = order(predictions.map(({ lowerBound, remaining }) => remaining ?? lowerBound));
  const curves = [0.9, 0.5, 0.1].map((share) => {
    const place = quantile(ranked, share);
    const row = table.select(Int32Array.of(place));
    return caseCurve(model, row, labelOf(row, share), options);
  });
  // Equal curves would hide each other.
  return [...new Map(curves.map((curve) => [String([curve.lowerBound, curve.survival]), curve])).values()];
}

/** The curve of the one case in `rows`, from where it stands to the end of follow-up. */
export function caseCurve(
  model: TcsurvModel,
  rows: Rows,
  label: string,
  options: SurvivedOptions,
): ExampleCurve {
  const state = stateOf(model);
  const [{ lowerBound, remaining = lowerBound, upperBound = Infinity }] = model.predict(rows, options);
  const entry = state.entries ? lowerBound - remaining : 0;
  const times = Array.from(model.curves.times, (time) => afterEntry(entry, time)).filter(
    (time) => time <= followUpOf(state, entry),
  );
  const survival = [...model.survival(rows, times, options)];
  return { label, times, survival, lowerBound, ...(upperBound < Infinity && { upperBound }) };
}
