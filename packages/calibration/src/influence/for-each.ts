import type { RunOptions } from "@tcsurv/core";
import type { CaseData } from "@tcsurv/core/support";
import type { CaseCurves } from "../curves/case-curves.ts";
import { forEachCaseCurves } from "../curves/reading.ts";
import type { Candidates } from "../kinds/kind.ts";
import { kindOf } from "../kinds/kinds.ts";
import { rowsByCluster } from "../variance/design.ts";
import { Influence, outcomeOf } from "./influence.ts";

/** Calls `onRow` for every row that has weight. Rows of one cluster come one after another. */
export function forEachInfluence(
  data: CaseData,
  candidates: Candidates,
  taus: Float64Array,
  onRow: (row: number, influence: Influence, curves: CaseCurves) => void,
  run: RunOptions = {},
): Promise<void> {
  const { times, censoringFloor } = candidates;
  const findEnds = kindOf(candidates).candidates(times.length, taus, censoringFloor);
  const influence = new Influence(times, taus.length);
  const onCurves = (row: number, curves: CaseCurves): void => {
    findEnds(curves, influence.ends);
    influence.compute(curves, data.time[row], outcomeOf(data, row));
    onRow(row, influence, curves);
  };
  return forEachCaseCurves(candidates, data.features, rowsByCluster(data), onCurves, run);
}
