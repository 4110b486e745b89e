import { critical } from "@tcsurv/describe/internal";
import { censoringWeights } from "./censoring-weights.ts";
import { casesAndControls, concordanceStatistic } from "./concordance.ts";
import { allowingForCensoring, observedRisk } from "./ipcw.ts";
import {
  criticalValue,
  type Figure,
  noFigure,
  ratioFigure,
  ratioOf,
  type Statistic,
  shareFigure,
  weightedMean,
} from "./limits.ts";
import { ofEvents, type RiskRows } from "./risk-rows.ts";

// Scores of a risk, with limits from their influence values. The rows are `censoredAt` its horizon.

/** With Kaplan–Meier's weights, the mean outcome is Kaplan–Meier's risk, or Aalen and Johansen's. */
export function calibrationInTheLarge(
  data: RiskRows,
  ipcw: Float64Array,
  events: number,
): Record<"observed" | "observedOverExpected", Figure> & { expected: number } {
  const observed = allowingForCensoring(data, observedRisk(data, ipcw));
  const expected = weightedMean(data.risk, data.weights);
  const byEvents = criticalValue(data, ofEvents(data, ipcw));
  return {
    observed: shareFigure(data, observed, byEvents),
    expected: expected.estimate,
    // The usual limits count the events as Poisson, which is too narrow with weights, clusters or heavy censoring.
    observedOverExpected:
      expected.estimate > 0
        ? ratioFigure(data, ratioOf(observed, expected), byEvents, critical / Math.sqrt(events))
        : noFigure,
  };
}

export function concordances(data: RiskRows): Record<"harrell" | "uno", Figure> {
  const figureWith = (eventWeight: (row: number) => number): Figure =>
    shareFigure(
      data,
      concordanceStatistic(data, data.risk, eventWeight),
      criticalValue(
        data,
        ofEvents(data, data.weights).map((weight, row) => weight * eventWeight(row)),
      ),
    );
  const { own } = censoringWeights(data);
  return { harrell: figureWith(() => 1), uno: figureWith((row) => own[row] ** 2) };
}

/** A case that a competing event has ended is a control. */
export function weightedScores(
  data: RiskRows,
  ipcw: Float64Array,
): Record<"auc" | "brier" | "scaledBrier", Figure> {
  const { event, risk } = data;
  const cases = ofEvents(data, ipcw);
  const controls = ipcw.map((weight, row) => weight - cases[row]);
  const byBoth = criticalValue(data, cases, controls);
  const errorOf = (riskOf: (row: number) => number): Statistic =>
    allowingForCensoring(
      data,
      weightedMean(
        risk.map((_, row) => (event[row] - riskOf(row)) ** 2),
        ipcw,
      ),
    );
  const auc = concordanceStatistic(casesAndControls(data, event, ipcw), risk);
  const brier = errorOf((row) => risk[row]);
  // The observed risk makes the error least, so its own influence drops out.
  const observed = observedRisk(data, ipcw).estimate;
  const withoutModel = errorOf(() => observed);
  const left = auc ? ratioFigure(data, ratioOf(brier, withoutModel), byBoth) : noFigure;
  const rest = (share: number | null): number | null => (share === null ? null : 1 - share);
  return {
    auc: shareFigure(data, auc && allowingForCensoring(data, auc), byBoth),
    brier: shareFigure(data, brier, byBoth),
    scaledBrier: { estimate: rest(left.estimate), lower: rest(left.upper), upper: rest(left.lower) },
  };
}
