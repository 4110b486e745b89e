import { gather, groupRows } from "@tcsurv/core/numerics";
import { leadOf, rankCorrelation } from "../outcome/doubts/ranks.ts";
import { byOutcome, fewestRows, logChoose, type Observed, type Suspect } from "./suspect.ts";

/** How a column shows whether the event happened, if it does. */
export function afterEventLeak({ views, isMissing, amounts }: Suspect, sample: Observed): string | undefined {
  const { time, event } = sample;
  const [censored, events] = byOutcome(sample);
  if (Math.min(events.length, censored.length) < fewestRows) {
    const marks = amounts ? [...views, amounts.map((amount) => Number(amount !== 0))] : views;
    return marks.some((values) => repeatsEvent(values, events, censored))
      ? "tells the events from the censored rows exactly"
      : undefined;
  }
  /** A strong predictor can part the two as well, but the way that it leans then also marks the earliest events. */
  const partsOutcomes = (values: Float64Array): boolean => {
    const lead = leadOf(values, (row) => event[row]);
    if (Math.abs(lead) <= 0.48) return false;
    const isFine = new Set(gather(values, events)).size > 5;
    const withTime = Math.sign(lead) * rankCorrelation(gather(values, events), gather(time, events));
    return !(withTime < -0.3) && !(isFine && Math.min(events.length, censored.length) < 3 * fewestRows);
  };
  if (views.some(partsOutcomes)) return "tells the events from the censored rows almost perfectly";

  /** An honest sign of high risk marks the early events. One that is written down afterwards marks any of them. */
  const marksOnly = (
    own: Int32Array,
    other: Int32Array,
    isMarked: (row: number) => boolean,
    share: number,
  ): boolean => {
    const [marked, strays] = [own, other].map((rows) => rows.filter(isMarked).length);
    const byChance = marked * Math.log10(own.length / event.length);
    if (marked < Math.max(fewestRows, share * own.length) || strays > 0.01 * marked || byChance > -6)
      return false;
    return !(Math.abs(leadOf(gather(time, own), (i) => isMarked(own[i]))) > 0.2);
  };
  const isFilled = (row: number): boolean => isMissing?.[row] === 0;
  if (marksOnly(events, censored, isFilled, 0)) return "is filled in only for rows that had the event";
  if (marksOnly(censored, events, isFilled, 0.1)) return "is filled in only for censored rows";
  // A default such as 0 or "none" serves for a gap.
  const hasDefault = views.some((values) => {
    const [usual] = [...groupRows(gather(values, censored.subarray(0, 50)))].sort(
      ([, a], [, b]) => b.length - a.length,
    )[0];
    return marksOnly(events, censored, (row) => values[row] !== usual, 0.3);
  });
  return hasDefault
    ? "has one value for every censored row, and others only where the event happened"
    : undefined;
}

/** With few of one outcome only an exact match will do, and one that chance would give less than once in 100,000. */
function repeatsEvent(values: Float64Array, events: Int32Array, censored: Int32Array): boolean {
  const isOneValue = (rows: Int32Array): boolean => rows.every((row) => values[row] === values[rows[0]]);
  return (
    Math.min(events.length, censored.length) >= 3 &&
    logChoose(events.length, censored.length) > Math.log(1e5) &&
    values[events[0]] !== values[censored[0]] &&
    isOneValue(events) &&
    isOneValue(censored)
  );
}
