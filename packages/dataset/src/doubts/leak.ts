import type { SurvivalData, Warning } from "@tcsurv/core";
import { gather, groupRows, range } from "@tcsurv/core/numerics";
import { isDoubt, listed, quoted, subsample, withDismissed } from "@tcsurv/core/support";
import { type Encoding, featureNames } from "../features/encoding.ts";
import { afterEventLeak } from "./after-event.ts";
import { endsOtherwise, oneOutcomeLeak } from "./one-outcome.ts";
import { totalLeaks } from "./running-total.ts";
import type { Observed, Suspect } from "./suspect.ts";
import { timeLeak } from "./time-copy.ts";

const mostRows = 5000;

/** Columns that all but give the outcome away, and so will not be known when a bound is wanted. Those that are `explained` otherwise are passed over. */
export function leakDoubts(
  { features, time, event, clusters }: SurvivalData,
  encoding: Encoding,
  {
    ends,
    dismiss,
    explained,
  }: Pick<Observed, "ends"> & {
    readonly dismiss?: readonly string[];
    readonly explained: readonly (string | undefined)[];
  },
): Warning[] {
  const { rows } = subsample({}, range(time.length), mostRows, "leaks");
  const sample: Observed = {
    time: gather(time, rows),
    event: gather(event, rows),
    ends: ends && gather(ends, rows),
    apart: clusters
      ? Int32Array.from(groupRows(gather(clusters, rows)).values(), ([first]) => first)
      : range(rows.length),
  };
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
  const alone = suspects.map(
    (suspect) =>
      timeLeak(suspect, sample) ?? afterEventLeak(suspect, sample) ?? oneOutcomeLeak(suspect, sample),
  );
  const totals = totalLeaks(
    suspects.filter((_, j) => !alone[j]),
    sample,
  );
  const found = suspects.flatMap((suspect, j) => {
    const leak = !explained.includes(suspect.name) && (alone[j] ?? totals.get(suspect));
    return leak ? { code: "leak", columns: [suspect.name], message: leak } : [];
  });
  const settled = withDismissed(found, dismiss);
  const flags = encoding.filter(({ kind }) => kind === "flag").map(({ name }) => name);
  const rivals = suspects
    .filter((suspect) => flags.includes(suspect.name) && endsOtherwise(suspect, sample))
    .map(({ name }) => name);
  const open = settled.filter(isDoubt);
  return [
    ...(open.length > 0 ? [asOneDoubt(open, rivals)] : []),
    ...settled.filter((warning) => !isDoubt(warning)),
  ];
}

/** So that one piece of advice settles them all. */
function asOneDoubt(leaks: readonly Warning[], mayCompete: readonly string[]): Warning {
  const columns = leaks.flatMap((leak) => leak.columns ?? []);
  const [rivals, others] = [true, false].map((competes) =>
    columns.filter((name) => mayCompete.includes(name) === competes),
  );
  const seen =
    leaks.length === 1
      ? `Column ${quoted(columns[0])} GIVES AWAY THE OUTCOME: it ${leaks[0].message}. Unless it is`
      : `These columns GIVE AWAY THE OUTCOME: ${leaks.map(({ message }, k) => `${quoted(columns[k])} ${message}`).join("; ")}. Unless they are`;
  const competing =
    rivals.length > 0
      ? ` If ${listed(rivals.map(quoted))} marks another way to end, name it as \`competing\` instead.`
      : "";
  return {
    code: "leak",
    columns,
    remedies: [
      ...(rivals.length > 0 ? [{ competing: rivals, ...(others.length > 0 && { exclude: others }) }] : []),
      { exclude: columns },
    ],
    message: `${seen} known at the start of follow-up, the bounds are worthless for new cases. Leave ${leaks.length === 1 ? "it" : "them"} out with \`exclude\`.${competing}`,
  };
}
