import { endsOf, noEnd, type RowEnds, type RowReader, thresholdFinder } from "@tcsurv/calibration/internal";
import type { ModelState } from "./state.ts";

/** What decides which τ a case gets. */
export interface Standing {
  /** Its index, or −1 for one that the fit never saw. */
  readonly group?: number;
  readonly entry?: number;
  /** The steps of the grid that it has lasted since entry. */
  readonly lasted: number;
}

/** Gives a case's ends, as steps of the grid. */
export type Rule = (reader: RowReader, standing: Standing) => RowEnds;

const nothing: RowEnds = { lower: noEnd, upper: noEnd, limit: "calibration" };

export function ruleOf({
  curves,
  thresholds,
  clock,
}: Pick<ModelState, "curves" | "thresholds" | "clock">): Rule {
  const find = thresholdFinder(thresholds);
  return (reader, { group, entry, lasted }) => {
    const threshold = isLikeEntries(clock, entry) && find(group ?? null, lasted);
    return threshold ? endsOf(curves, threshold, reader, lasted) : nothing;
  };
}

/** The promise is for cases like those that entered. A history's latest entry is already its longest-lived row's. */
export function isLikeEntries(clock: ModelState["clock"], entry: number | undefined): boolean {
  if (!clock?.entries || entry === undefined) return true;
  const [earliest, latest] = clock.entries;
  const margin = (latest - earliest) / 4;
  return entry >= earliest - margin && entry <= latest + (clock.outcome.subject === undefined ? margin : 0);
}
