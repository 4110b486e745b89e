import type { RunOptions } from "@tcsurv/core";
import type { CaseData } from "@tcsurv/core/support";
import type { CaseCurves } from "../curves/case-curves.ts";
import { visitCurves } from "../curves/reading.ts";
import type { Candidates } from "../kinds/kind.ts";
import { kindOf } from "../kinds/kinds.ts";
import { rowsByCluster } from "../variance/design.ts";
import { Influence, outcomeOf } from "./influence.ts";

/** Calls `visit` for every row that has weight. Rows of one cluster come one after another. */
export function visitInfluences(
  data: CaseData,
  candidates: Candidates,
  taus: Float64Array,
  visit: (row: number, influence: Influence, curves: CaseCurves) => void,
  run: RunOptions = {},
): Promise<void> {
  const { times, censoringFloor } = candidates;
  const findEnds = kindOf(candidates).candidates(times.length, taus, censoringFloor);
  const influence = new Influence(times, taus.length);
  const visitRow = (row: number, curves: CaseCurves): void => {
    findEnds(curves, influence.ends);
    influence.compute(curves, data.time[row], outcomeOf(data, row));
    visit(row, influence, curves);
  };
  return visitCurves(candidates, data.features, rowsByCluster(data), visitRow, run);
}
