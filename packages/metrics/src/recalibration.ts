import { selectColumns } from "@tcsurv/core/data";
import { denseDesign, dot, type Maximum, sum } from "@tcsurv/core/numerics";
import { type CaseData, distributionOf, maximise, withUnitWeights } from "@tcsurv/core/support";
import { hazardsAt, type RiskSets, scoreResiduals } from "@tcsurv/cox/internal";
import { partialLikelihood, riskSets } from "@tcsurv/cox/kit";
import { clusterProducts, critical, quadraticForm } from "@tcsurv/describe/internal";
import { criticalValue, type Figure, noFigure, standardErrorOf } from "./limits.ts";
import { ofEvents } from "./risk-rows.ts";

// Cox models of the outcome, censored at the horizon, on the model's own ln(−ln(1 − risk)).

/** A function of that log cumulative hazard, with one value for each term of a regression. */
type Basis = (logHazard: number) => number[];

interface Regression extends Maximum {
  /** Their features are the terms. */
  readonly sets: RiskSets;
  readonly hazards: ReturnType<typeof hazardsAt>;
  /** On each coefficient, in the order of `sets.data`. */
  readonly influences: Float64Array[];
}

/** Undefined if some coefficient is infinite, or cannot be told from the others. */
function regressionOn(data: CaseData, logHazards: Float64Array, basis: Basis): Regression | undefined {
  const rows = logHazards.length;
  const names = basis(0).map((_, j) => `term ${j}`);
  const columns = names.length;
  const values = new Float64Array(rows * columns);
  for (let row = 0; row < rows; row++) values.set(basis(logHazards[row]), row * columns);
  const sets = riskSets(withUnitWeights({ ...data, features: { values, rows, columns, names } }), "efron");
  const { features } = sets.data;
  const design = denseDesign(features.values, rows, columns);
  const fit = maximise(partialLikelihood(sets, design), new Float64Array(columns), new Float64Array(columns));
  if (fit.aliased.length + fit.diverging.length > 0) return undefined;

  const hazards = hazardsAt(sets, design.multiply(fit.parameters));
  const scores = names.map((_, j) => scoreResiduals(sets, hazards, selectColumns(features, [j]).values));
  const influences = names.map((_, j) => {
    const inverse = fit.factor.solve(new Float64Array(columns).fill(1, j, j + 1));
    return scores[0].map((_, row) => scores.reduce((total, score, k) => total + inverse[k] * score[row], 0));
  });
  return { ...fit, sets, hazards, influences };
}

const criticalFor = (data: CaseData): number | null => criticalValue(data, ofEvents(data, data.weights));

/** The calibration slope. Its limits are Cox's own for independent rows of equal weight, and robust otherwise. */
export function calibrationSlopeOf(data: CaseData, logHazards: Float64Array): Figure {
  const centre = distributionOf(logHazards, data.weights).quantile(0.5);
  const regression = regressionOn(data, logHazards, (logHazard) => [logHazard - centre]);
  if (!regression) return noFigure;
  const { parameters, factor, sets, influences } = regression;
  const [estimate] = parameters;
  const robustCritical = criticalFor(data);
  if (robustCritical === null) return { ...noFigure, estimate };
  const isPlain = !data.clusters && data.weights.every((weight) => weight === data.weights[0]);
  const margin = isPlain
    ? critical * Math.sqrt(factor.inverseDiagonal()[0])
    : robustCritical * standardErrorOf(sets.data, influences[0]);
  return { estimate, lower: estimate - margin, upper: estimate + margin };
}

/** A restricted cubic spline with Harrell's three knots, which is 0 at the middle one. Two values allow only a line. */
function splineBasis(logHazards: Float64Array, weights: Float64Array): Basis {
  const knotsOf = (values: Float64Array, sizes: Float64Array): number[] =>
    [0.1, 0.5, 0.9].map(distributionOf(values, sizes).quantile);
  let knots = knotsOf(logHazards, weights);
  if (new Set(knots).size < 3) {
    const distinct = Float64Array.from(new Set(logHazards));
    knots = knotsOf(distinct, new Float64Array(distinct.length).fill(1));
  }
  const [low, middle, high] = knots;
  if (new Set(knots).size < 3) return (x) => [x - middle];
  const cube = (x: number): number => Math.max(0, x) ** 3;
  const bend = (x: number): number =>
    (cube(x - low) - (cube(x - middle) * (high - low) - cube(x - high) * (middle - low)) / (high - middle)) /
    (high - low) ** 2;
  return (x) => [x - middle, bend(x) - bend(middle)];
}

/** The risk that was observed among cases like those with a given log cumulative hazard. */
export interface SmoothRisk {
  at(logHazard: number): number;
  withLimits(logHazard: number): Figure;
}

/** The smooth calibration curve of Austin, Harrell and van Klaveren. Its band is robust, and allows for the baseline. */
export function smoothRiskOf(data: CaseData, logHazards: Float64Array): SmoothRisk | undefined {
  const basis = splineBasis(logHazards, data.weights);
  const regression = regressionOn(data, logHazards, basis);
  if (!regression) return undefined;
  const { parameters, hazards, sets, influences } = regression;
  const logBaseline = Math.log(sum(hazards.jumps)) - hazards.shift;
  const covariance = clusterProducts(sets.data, [baselineInfluence(regression), ...influences]);
  const robustCritical = criticalFor(data);
  const at = (logHazard: number, shift = 0): number =>
    -Math.expm1(-Math.exp(logBaseline + dot(parameters, Float64Array.from(basis(logHazard))) + shift));
  return {
    at,
    withLimits(logHazard) {
      const estimate = at(logHazard);
      if (robustCritical === null) return { ...noFigure, estimate };
      const variance = quadraticForm(covariance, Float64Array.of(1, ...basis(logHazard)));
      const margin = robustCritical * Math.sqrt(Math.max(0, variance));
      return { estimate, lower: at(logHazard, -margin), upper: at(logHazard, margin) };
    },
  };
}

/** On the logarithm of the baseline's cumulative hazard: by the row's event, by its place in risk sets, and by the coefficients. */
function baselineInfluence({ sets, hazards, parameters, influences }: Regression): Float64Array {
  const { event, weights, features } = sets.data;
  const { denominators, jumps } = hazards;
  const design = denseDesign(features.values, features.rows, features.columns);
  // With each event weighted by its own jump, a row's expected events are how much it lowers the baseline.
  const eventWeights = sets.eventWeights.map((weight, row) => (event[row] ? weight / denominators[row] : 0));
  const { expected: lowering } = hazardsAt({ ...sets, eventWeights }, design.multiply(parameters));
  const byCoefficient = design.project(lowering);
  const baseline = sum(jumps);
  return lowering.map((lowered, row) => {
    const raised = event[row] ? weights[row] / denominators[row] : 0;
    const moved = influences.reduce((total, influence, j) => total + byCoefficient[j] * influence[row], 0);
    return (raised - lowered - moved) / baseline;
  });
}
