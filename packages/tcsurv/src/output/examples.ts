import { order } from "@tcsurv/core/numerics";
import { evenSample, quantile } from "@tcsurv/core/support";
import type { ExampleCurve } from "@tcsurv/report";
import type { Rows } from "@tcsurv/table";
import { tableOf } from "@tcsurv/table/internal";
import type { TcsurvModel } from "../model/model.ts";

/** The curves of up to three of the rows, with a high, a middling and a low bound, for a report or a plot. */
export function exampleCurves(model: TcsurvModel, rows: Rows): ExampleCurve[] {
  const whole = tableOf(rows);
  if (whole.length === 0) return [];
  const table = whole.select(evenSample(whole.length, 500));
  const bounds = model.lowerBound(table);
  const ranked = order(bounds);
  const times = [...model.curves.times];
  return [...new Set([0.9, 0.5, 0.1].map((share) => quantile(ranked, share)))].map((row) => ({
    label: table.columns[0]?.locate(row) ?? "any row",
    times,
    survival: [...model.survival(table.slice(row, row + 1), times)],
    lowerBound: bounds[row],
  }));
}
