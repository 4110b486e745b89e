import type { RunOptions } from "@tcsurv/core";
import type { CaseData } from "@tcsurv/core/support";
import { type Candidates, familyOf } from "../bounds.ts";
import type { RowCurves } from "../families/family.ts";
import { visitCurves } from "../reading/rows.ts";
import { rowsByCluster } from "../variance/design.ts";
import { Influence, outcomeOf } from "./influence.ts";

/** Calls `visit` for every row that has weight. Rows of one cluster come one after another. */
export function visitInfluences(
  data: CaseData,
  candidates: Candidates,
  taus: Float64Array,
  visit: (row: number, influence: Influence, curves: RowCurves) => void,
  run: RunOptions = {},
): Promise<void> {
  const influence = new Influence(familyOf(candidates), taus, candidates.times);
  const visitRow = (row: number, curves: RowCurves): void => {
    influence.compute(curves, data.time[row], outcomeOf(data, row));
    visit(row, influence, curves);
  };
  return visitCurves(candidates, data.features, rowsByCluster(data), visitRow, run);
}
