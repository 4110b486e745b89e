import { TcsurvError, type Warning } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { type CaseData, counted, quoted, withDismissed } from "@tcsurv/core/support";
import {
  addFeatures,
  type ColumnTable,
  curveColumnsOf,
  type Dataset,
  encodeWithNotes,
  withFeatures,
} from "@tcsurv/dataset/internal";
import type { FitSettings } from "./options.ts";

// A fit whose survival curves stand in the file. The other columns serve the censoring curve alone.

/** What `predict` writes beside the curves. */
const predicted = ["lower_bound", "remaining", "upper_bound", "limited_by", "median", "notes"];

/** The columns that came from the outside model, and so are no features. */
export function outsideColumns(table: ColumnTable, prefix: string, features?: readonly string[]): string[] {
  const written = table.has("limited_by") && !features ? predicted.filter((name) => table.has(name)) : [];
  return [...written, ...curveColumnsOf(table, prefix).map(({ name }) => name)];
}

/** As `addFeatures`, with the curves' columns last. Follow-up stops at their last time, so that no bound can pass it. */
export function addCurves(
  dataset: Dataset,
  training: Int32Array,
  options: FitSettings["features"],
  prefix: string,
): ReturnType<typeof addFeatures> & { readonly times: number[] } {
  const { table } = dataset;
  const curves = curveColumnsOf(table, prefix);
  const { exclude = [], features } = options;
  const others = addFeatures(dataset, training, {
    ...options,
    exclude: [...exclude, ...outsideColumns(table, prefix, features)],
  });
  const encoding = [...others.encoding.map((column) => ({ ...column, isOptional: true })), ...curves];
  const times = curves.map(({ survivalAt }) => survivalAt);
  const data = withFeatures(dataset, encodeWithNotes(encoding, table));
  return {
    ...others,
    encoding,
    times,
    data: censoredAt(data, times[times.length - 1]),
    warnings: [
      ...others.warnings.filter(({ code }) => code !== "no-features"),
      ...withDismissed(hindsight(data, curves), dataset.blueprint.roles.dismiss),
    ],
  };
}

/** Curves that are given each row's own time are 1 for just the rows that lasted so long. */
function hindsight(
  { time, entry, features: { values, columns } }: CaseData,
  curves: ReturnType<typeof curveColumnsOf>,
): Warning[] {
  const rows = range(time.length);
  const telling = curves.find(({ survivalAt }, k) => {
    const isCertain = (row: number): boolean => values[(row + 1) * columns - curves.length + k] === 1;
    const entered = rows.filter((row) => (entry?.[row] ?? 0) < survivalAt);
    const lasted = entered.filter((row) => time[row] > survivalAt);
    const others = entered.filter((row) => time[row] < survivalAt);
    return (
      Math.min(lasted.length, others.length) >= 10 &&
      lasted.every(isCertain) &&
      others.filter(isCertain).length < others.length / 2
    );
  });
  if (!telling) return [];
  const message = `${quoted(telling.name)} is 1 for every case that was event-free so long, and for few others, so the curves seem to know each row's outcome. Write them as they stood at each case's start, without the time that it has survived.`;
  return [{ code: "leak", columns: [telling.name], message }];
}

function censoredAt(data: CaseData, end: number): CaseData {
  const { time, event, entry, censoringTime } = data;
  const late = range(time.length).filter((row) => (entry?.[row] ?? 0) >= end);
  if (late.length > 0)
    throw new TcsurvError(
      "bad-data",
      `The curves end at ${end}, before ${counted(late.length, "case")} entered. Give curves for later times, or \`horizon\` ${end} to leave those cases out.`,
      { remedies: [{ horizon: end }] },
    );
  const seen = event.map((happened, row) => (time[row] > end ? 0 : happened));
  if (!seen.includes(1))
    throw new TcsurvError(
      "no-events",
      `The curves end at ${end}, before any event. Check that the times in their names are in the file's own unit, or give curves for later times.`,
    );
  const cut = (times: Float64Array): Float64Array => times.map((own) => Math.min(own, end));
  return { ...data, time: cut(time), event: seen, censoringTime: censoringTime && cut(censoringTime) };
}
