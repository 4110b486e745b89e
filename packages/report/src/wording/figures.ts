import { counted, percent, quoted, shortened } from "@tcsurv/core/support";
import type { OwnWords } from "@tcsurv/dataset";
import { type Timed, unitOf } from "@tcsurv/dataset/internal";
import type { FitSummary } from "../results.ts";

export const fixed = (value: number | null, decimals: number): string =>
  value?.toFixed(decimals).replace(/^-(?=[0.]+$)/, "") ?? "–";

/** An unbiased estimate can stray outside 0 to 1. */
export const asCoverage = (estimate: number): string => percent(Math.max(0, Math.min(1, estimate)), 1);

/** What is said with "at least" is never rounded up. The small term absorbs the error of the product. */
export const asLowerLimit = (limit: number): string => asCoverage(Math.floor(1000 * limit + 1e-9) / 1000);

export const pValue = (p: number | null): string => (p !== null && p < 0.001 ? "< 0.001" : fixed(p, 3));

/** Such as "p = 0.205" or "p < 0.001". */
export const pWords = (p: number): string => `p ${p < 0.001 ? "" : "= "}${pValue(p)}`;

export const percentRange = (range: readonly number[]): string =>
  range.map((share) => percent(share, 1)).join(" to ");

/** Such as "400 rows of 60 subjects with 21 events". */
export function sizeWords({
  rows,
  subjects,
  events,
  outcome,
}: Pick<FitSummary, "rows" | "subjects" | "events" | "outcome">): string {
  const noun = (outcome.count ?? outcome.censoredCount) === undefined ? "row" : "case";
  const whose = subjects === undefined ? "" : ` of ${counted(subjects, "subject")}`;
  return `${counted(rows, noun)}${whose} with ${counted(events, "event")}`;
}

/** What to call the unit of time, on an axis: failing all else, the column. */
export const timeUnit = (timed: Timed): string =>
  unitOf(timed) ?? timed.outcome.time ?? `${timed.outcome.end} − ${timed.outcome.start}`;

/** Where the clock of the curves starts, if that is not at time 0. */
export function clockStart({ outcome: { entry, subject } }: Timed): string | undefined {
  if (subject !== undefined) return "each row's own start";
  return entry === undefined ? undefined : "entry";
}

/** The unit of times on that clock. */
export const elapsedUnit = (timed: Timed): string =>
  clockStart(timed) ? `${timeUnit(timed)} from ${clockStart(timed)}` : timeUnit(timed);

export const eventWords = ({ eventName }: OwnWords): string => (eventName ? quoted(eventName) : "the event");

/** A group's name in a table. One named "all" is put in quotes, to differ from the total. */
export const groupName = (name: string): string =>
  /^all$/i.test(name.trim()) ? `"${name}"` : shortened(name);
