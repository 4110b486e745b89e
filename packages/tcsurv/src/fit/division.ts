import { TcsurvError, type Warning } from "@tcsurv/core";
import { splitRows } from "@tcsurv/core/data";
import { deriveSeed, range } from "@tcsurv/core/numerics";
import { counted } from "@tcsurv/core/support";
import { caseCount, type Dataset } from "@tcsurv/dataset/internal";
import type { FitSettings } from "./options.ts";

/** Which of a study's cases do what. */
export interface Division {
  readonly training: Int32Array;
  /** Absent with cross-fitting. */
  readonly calibration?: Int32Array;
  /** A count, or the fold of each training case. */
  readonly folds?: number | ArrayLike<number>;
}

export function divide(
  { cases, table }: Dataset,
  { calibrationShare, stacking: { folds, seed } }: FitSettings,
): Division {
  const { rows, data } = cases;
  if (typeof folds === "object" && folds.length !== table.length) {
    throw new TcsurvError(
      "bad-option",
      `\`folds\` must be a count, or a whole number for each of the ${counted(table.length, "row")} with an outcome.`,
    );
  }
  const foldsOf = (training: Int32Array): Division["folds"] =>
    typeof folds === "object" ? Array.from(training, (i) => folds[rows[i]]) : folds;
  if (calibrationShare === undefined)
    return { training: range(rows.length), folds: foldsOf(range(rows.length)) };

  const { kept, aside } = splitRows(rows.length, data.clusters, calibrationShare, deriveSeed(seed, "split"));
  if (aside.length === 0) {
    throw new TcsurvError(
      "too-few-rows",
      "One row or cluster cannot both train and calibrate. With half set aside, the default promise takes about 60 rows or more.",
    );
  }
  return { training: kept, calibration: aside, folds: foldsOf(kept) };
}

export function checkEvents({ cases, histories, warnings }: Dataset, { training }: Division): Warning[] {
  // A code that no row has may be a slip, which would leave the real one counted as censoring.
  const absent = warnings.find(({ code }) => code === "competing-value");
  if (absent && !cases.data.competed?.includes(1)) throw new TcsurvError("bad-option", absent.message);
  const rows = caseCount(
    cases,
    training.filter((i) => cases.data.event[i]),
  );
  const events = Math.min(rows, histories?.events ?? rows);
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
