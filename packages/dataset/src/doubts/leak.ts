import type { SurvivalData, Warning } from "@tcsurv/core";
import { gather, range } from "@tcsurv/core/numerics";
import { quoted, subsample } from "@tcsurv/core/support";
import { type Encoding, featureNames } from "../features/encoding.ts";
import { afterEventLeak } from "./after-event.ts";
import { totalLeaks } from "./running-total.ts";
import type { Observed, Suspect } from "./suspect.ts";
import { timeLeak } from "./time-copy.ts";

const mostRows = 5000;

/** Columns that all but give the outcome away, and so will not be known when a bound is wanted. */
export function leakDoubts({ features, time, event }: SurvivalData, encoding: Encoding): Warning[] {
  const { rows } = subsample({}, range(time.length), mostRows, "leaks");
  const sample: Observed = { time: gather(time, rows), event: gather(event, rows) };
  let end = 0;
  const suspects = encoding.map((column): Suspect => {
    const start = end;
    end += featureNames(column).length;
    const over = (from: number, to: number): Float64Array => {
      const totals = new Float64Array(rows.length);
      for (let i = 0; i < rows.length; i++)
        for (let j = from; j < to; j++) totals[i] += features.values[rows[i] * features.columns + j];
      return totals;
    };
    const views = Array.from(range(end - start), (j) => over(start + j, start + j + 1));
    const isMissing = column.marksMissing ? views[views.length - 1] : undefined;
    // The sum of a category's indicators tells its most common level from the rest.
    if (column.kind === "category")
      return { name: column.name, views: [...views, over(start, end)], isMissing };
    const amounts = views[0].map((value, i) => (isMissing?.[i] ? Number.NaN : value));
    return { name: column.name, views, isMissing, amounts: column.kind === "number" ? amounts : undefined };
  });
  const alone = suspects.map((suspect) => timeLeak(suspect, sample) ?? afterEventLeak(suspect, sample));
  const totals = totalLeaks(
    suspects.filter((_, j) => !alone[j]),
    sample,
  );
  return suspects.flatMap((suspect, j) => {
    const leak = alone[j] ?? totals.get(suspect);
    if (!leak) return [];
    return {
      code: "leak",
      columns: [suspect.name],
      remedies: [{ exclude: [suspect.name] }],
      message: `Column ${quoted(suspect.name)} GIVES AWAY THE OUTCOME: it ${leak}. Unless it is known at the start of follow-up, the bounds are worthless for new cases. Leave it out with \`exclude\`.`,
    };
  });
}
