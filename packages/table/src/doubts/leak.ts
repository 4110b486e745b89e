import type { SurvivalData, Warning } from "@tcsurv/core";
import { countAtMost, dot, gather, range, sum } from "@tcsurv/core/numerics";
import { mean, quoted } from "@tcsurv/core/support";
import { type Encoding, featureNames } from "../features/encoding.ts";

const mostRows = 5000;
const fewestRows = 10;

/** Warns of columns that all but give the outcome away, and so will not be known when a bound is wanted. */
export function leakWarnings({ features, time, event }: SurvivalData, encoding: Encoding): Warning[] {
  const stride = Math.ceil(time.length / mostRows);
  const rows = range(time.length).filter((row) => row % stride === 0);
  const outcome = { time: gather(time, rows), event: gather(event, rows) };
  let end = 0;
  return encoding.flatMap((column) => {
    const start = end;
    end += featureNames(column).length;
    const over = (from: number, to: number): Float64Array =>
      Float64Array.from(rows, (row) =>
        sum(features.values.subarray(row * features.columns + from, row * features.columns + to)),
      );
    // The sum of a category's indicators tells its most common level from the rest.
    const views = [
      ...Array.from(range(end - start), (j) => over(start + j, start + j + 1)),
      ...(column.kind === "category" ? [over(start, end)] : []),
    ];
    const leak = views.map((values) => leakOf(values, outcome)).find(Boolean);
    if (!leak) return [];
    return {
      code: "leak",
      message: `Column ${quoted(column.name)} GIVES AWAY THE OUTCOME: it ${leak}. Unless it is known at the start of follow-up, the bounds are worthless for new cases. Leave it out with \`exclude\`.`,
    };
  });
}

function leakOf(
  values: Float64Array,
  { time, event }: Pick<SurvivalData, "time" | "event">,
): string | undefined {
  const [censored, events] = [0, 1].map((kind) => range(time.length).filter((row) => event[row] === kind));
  const equalsTime = (rows: Int32Array): boolean => {
    const same = rows.filter((row) => Math.abs(values[row] - time[row]) <= 1e-6 * time[row]);
    return (
      same.length >= Math.max(fewestRows, 0.95 * rows.length) &&
      new Set(values).size > 1 &&
      same.some((row) => time[row] > 1)
    );
  };
  if (equalsTime(events)) return "equals the time of nearly every event";
  if (equalsTime(censored)) return "equals the time of nearly every censored row";
  if (
    events.length >= fewestRows &&
    Math.abs(rankCorrelation(gather(values, events), gather(time, events))) > 0.97
  ) {
    return "puts the events almost exactly in order of time";
  }
  if (Math.min(events.length, censored.length) < fewestRows) return undefined;
  // The area under the ROC curve, less one half.
  const lead = mean(gather(centredRanks(values), events)) / censored.length;
  return Math.abs(lead) > 0.48 ? "tells the events from the censored rows almost perfectly" : undefined;
}

/** Mid-ranks less their mean. */
function centredRanks(values: Float64Array): Float64Array {
  const rising = values.toSorted();
  const falling = values.map((value) => -value).sort();
  return values.map((value) => (countAtMost(rising, value) - countAtMost(falling, -value)) / 2);
}

function rankCorrelation(a: Float64Array, b: Float64Array): number {
  const [x, y] = [a, b].map(centredRanks);
  return dot(x, y) / Math.sqrt(dot(x, x) * dot(y, y));
}
