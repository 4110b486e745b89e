// All that is shown for one case. The page's worker and the calculator both ask here.
import { withoutNoise } from "@tcsurv/core/support";
import { timeUnit } from "@tcsurv/report/internal";
import { curvePlot, explanationPlot, type TcsurvModel } from "tcsurv/browser";
import { caseCurve } from "tcsurv/internal";
import type { OneCase } from "./fields.ts";
import { type BoundWords, boundWords, riskWords } from "./words.ts";

export interface CaseAnswer extends BoundWords {
  readonly risk?: string;
  readonly notes: readonly string[];
  /** As SVG. */
  readonly curve: string;
  readonly why: string;
}

export async function answerFor(
  model: TcsurvModel,
  { row, survived, within }: OneCase,
  width: number,
): Promise<CaseAnswer> {
  const { summary } = model;
  const [{ lowerBound, remaining = lowerBound }] = model.predict([row], { survived });
  const reached = withoutNoise(lowerBound - remaining, lowerBound);
  const times = within === undefined ? [] : [withoutNoise(reached + within)];
  const [prediction] = model.predict([row], { survived, times });
  const [explanation] = model.explain([row], { survived });
  const unit = timeUnit(summary);
  return {
    ...boundWords(summary, prediction),
    risk: within === undefined ? undefined : riskWords(summary, 1 - prediction.survival[0], within, reached),
    notes: [...prediction.notes, ...(explanation.notes ?? [])],
    curve: await curvePlot([caseCurve(model, [row], "this case", { survived })], { unit, width }),
    why: await explanationPlot(explanation, { row, unit, width }),
  };
}
