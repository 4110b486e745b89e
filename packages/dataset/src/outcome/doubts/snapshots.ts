import type { Warning } from "@tcsurv/core";
import { counted, quantile, quoted, rounded } from "@tcsurv/core/support";
import { placesOf } from "../../table/column.ts";

type Histories = readonly (readonly number[])[];

/** The usual time between a subject's rows, a long one, and whether nearly all are alike. */
export function spacingOf(
  histories: Histories,
  starts: Float64Array,
  ends: Float64Array,
): { usual: number; long: number; isRegular: boolean } {
  const lengths = Float64Array.from(
    histories.flatMap((rows) => rows.slice(1)),
    (row) => ends[row] - starts[row],
  ).sort();
  const usual = quantile(lengths, 0.5);
  const long = quantile(lengths, 0.9);
  return { usual, long, isRegular: long < 1.2 * usual };
}

/** A snapshot is taken to run from the one before, or from 0. This looks for stretches in which nobody was watching. */
export function snapshotDoubts(
  histories: Histories,
  starts: Float64Array,
  ends: Float64Array,
  describe: (row: number) => string,
  timeColumn: string,
): Warning[] {
  const lengthOf = (row: number): number => ends[row] - starts[row];
  const followers = histories.flatMap((rows) => rows.slice(1));
  if (followers.length < 10) return [];
  const { usual, long, isRegular } = spacingOf(histories, starts, ends);
  const warnings: Warning[] = [];

  const late = histories.map(([first]) => first).filter((row) => lengthOf(row) > 3 * long);
  if (late.length > 0.1 * histories.length) {
    warnings.push({
      code: "late-entry",
      remedies: [{ entry: timeColumn }, { entry: null }],
      message: `Rows are usually ${rounded(usual)} apart, but for ${counted(late.length, "subject")} the first comes far later than that after the start: ${placesOf(late, describe)}. If they were not watched until then (left truncation), those that had the event sooner are missing, and the bounds are too late. Give \`entry\`: when watching began, or ${quoted(timeColumn)} if it began with each subject's first row.`,
    });
  }
  const skipping = isRegular ? followers.filter((row) => lengthOf(row) > 1.8 * usual) : [];
  if (skipping.length > 0) {
    warnings.push({
      code: "history-gaps",
      message: `Rows are usually ${rounded(usual)} apart, but there is a gap before ${counted(skipping.length, "row")}: ${placesOf(skipping, describe)}. Each subject was taken to be watched throughout. If it was not, give \`start\` and \`end\`.`,
    });
  }
  return warnings;
}
