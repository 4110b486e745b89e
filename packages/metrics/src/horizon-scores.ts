import { type CaseData, lookupModel, percent, withAnyEvent, withPlaces } from "@tcsurv/core/support";
import { critical } from "@tcsurv/describe/internal";
import { censoringWeights, fittedWeights, withCensoringInfluence } from "./censoring-weights.ts";
import { casesAndControls, concordanceStatistic } from "./concordance.ts";
import {
  criticalValue,
  type Figure,
  noFigure,
  ratioFigure,
  ratioOf,
  type Statistic,
  shareFigure,
  standardErrorOf,
  weightedMean,
} from "./limits.ts";
import { ofEvents, type RiskRows } from "./risk-rows.ts";

// Scores of a risk, with limits from their influence values. The rows are `censoredAt` its horizon.

/** Of each row's outcome by the horizon. `witnesses` are the rows' weights with those for censoring. */
const riskSeen = ({ event }: CaseData, witnesses: Float64Array): Statistic =>
  weightedMean(Float64Array.from(event), witnesses);

const allowingForCensoring = (data: CaseData, { estimate, influence }: Statistic): Statistic => ({
  estimate,
  influence: withCensoringInfluence(withAnyEvent(data), influence),
});

/** With Kaplan–Meier's weights, the mean outcome is Kaplan–Meier's risk, or Aalen and Johansen's. */
export function inTheLarge(
  data: RiskRows,
  witnesses: Float64Array,
  events: number,
): Record<"observed" | "observedOverExpected", Figure> & { expected: number } {
  const observed = allowingForCensoring(data, riskSeen(data, witnesses));
  const expected = weightedMean(data.risk, data.weights);
  const byEvents = criticalValue(data, ofEvents(data, witnesses));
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

/** A case that a competing event has ended is a control. `marginal` are Kaplan–Meier's weights. */
export function weightedScores(
  data: RiskRows,
  at: number,
  marginal: Float64Array,
  notes: string[],
): Record<"auc" | "brier" | "scaledBrier", Figure> {
  const { event, risk, chanceObserved } = data;
  const censoring = chanceObserved && lookupModel(Float64Array.of(at), chanceObserved);
  const witnesses =
    (censoring && fittedWeights(withPlaces(withAnyEvent(data)), censoring, chanceObserved).at(at)) ??
    marginal;
  const seen = riskSeen(data, witnesses);
  const plain = allowingForCensoring(data, riskSeen(data, marginal));
  if (Math.abs(seen.estimate - plain.estimate) > 1e-9 + standardErrorOf(data, plain.influence))
    notes.push(
      `Censoring seems to depend on the features, and allowing for that the observed risk is ${percent(seen.estimate, 1)}. Only the AUC and the Brier scores allow for it, so trust the other figures less.`,
    );

  const cases = ofEvents(data, witnesses);
  const controls = witnesses.map((weight, row) => weight - cases[row]);
  const byBoth = criticalValue(data, cases, controls);
  const errorOf = (riskOf: (row: number) => number): Statistic =>
    allowingForCensoring(
      data,
      weightedMean(
        risk.map((_, row) => (event[row] - riskOf(row)) ** 2),
        witnesses,
      ),
    );
  const auc = concordanceStatistic(casesAndControls(data, event, witnesses), risk);
  const brier = errorOf((row) => risk[row]);
  // The observed risk makes the error least, so its own influence drops out.
  const left = auc
    ? ratioFigure(
        data,
        ratioOf(
          brier,
          errorOf(() => seen.estimate),
        ),
        byBoth,
      )
    : noFigure;
  const rest = (share: number | null): number | null => (share === null ? null : 1 - share);
  return {
    auc: shareFigure(data, auc && allowingForCensoring(data, auc), byBoth),
    brier: shareFigure(data, brier, byBoth),
    scaledBrier: { estimate: rest(left.estimate), lower: rest(left.upper), upper: rest(left.lower) },
  };
}
