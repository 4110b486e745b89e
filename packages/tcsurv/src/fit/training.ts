import { TcsurvError, type Warning } from "@tcsurv/core";
import { counted } from "@tcsurv/core/support";
import { caseCount, type Dataset, eventsIn } from "@tcsurv/dataset/internal";
import type { FitOptions } from "./options.ts";

/** The user's folds are for the table's rows, and the stack's for the training cases. */
export function foldsOf(
  { cases, table }: Dataset,
  folds: FitOptions["folds"],
  training: Int32Array,
): FitOptions["folds"] {
  if (typeof folds !== "object") return folds;
  if (folds.length === table.length) return Array.from(training, (i) => folds[cases.rows[i]]);
  throw new TcsurvError(
    "bad-option",
    `\`folds\` must be a count, or a whole number for each of the ${counted(table.length, "row")} with an outcome.`,
  );
}

export function checkEvents(dataset: Dataset, training: Int32Array, isUpdate: boolean): Warning[] {
  const { cases, warnings } = dataset;
  // A code that no row has may be a slip, which would leave the real one counted as censoring. An update's codes are proven.
  const absent = warnings.find(({ code }) => code === "competing-value");
  if (absent && !isUpdate && !cases.data.competed?.includes(1))
    throw new TcsurvError("bad-option", absent.message);
  const rows = caseCount(
    cases,
    training.filter((i) => cases.data.event[i]),
  );
  const events = Math.min(rows, eventsIn(dataset).events);
  if (events === 0) {
    throw new TcsurvError(
      "no-events",
      "Every event fell among the calibration rows, which leaves none to learn from. Add events, or lower `calibrationShare`.",
    );
  }
  if (events >= 10) return [];
  const message = `The curves rest on only ${counted(events, "training event")}, and the promise is for large samples. Treat the bounds with care, and add events if you can.`;
  return [{ code: "few-events", message }];
}
