import { type Scaling, selectColumns, standardise } from "@tcsurv/core/data";
import { denseDesign, isWorthFitting, maximiseEvidence, reparametrise } from "@tcsurv/core/numerics";
import { partialLikelihood, type riskSets } from "@tcsurv/cox/kit";
import { sparseDesign } from "./design.ts";
import { lineAndBends } from "./smoothness.ts";
import { cubicSpline } from "./spline.ts";

/**
 * Whether a feature's spline, on these knots, shows any sign of bending beside a fit of straight lines. Most would be
 * shrunk straight anyway, after work that grows with the cube of their number.
 */
export function bendingTest(
  sets: ReturnType<typeof riskSets>,
  scaling: Scaling,
  pools: number,
): (feature: number, knots: readonly number[]) => boolean {
  const { features, weights } = sets.data;
  const { rows, columns } = features;
  const lines = denseDesign(standardise(features, scaling), rows, columns);
  const shrunk = [{ first: 0, size: columns, penalty: 5 * columns }];
  const { parameters } = maximiseEvidence(
    partialLikelihood(sets, lines, pools),
    new Float64Array(columns),
    shrunk,
  );
  const predictor = lines.multiply(parameters);
  return (feature, knots) => {
    const spline = cubicSpline(knots);
    const design = sparseDesign(selectColumns(features, [feature]), [{ spline, origin: 0 }]);
    const term = lineAndBends(spline, design.project(weights));
    const besideLines = partialLikelihood(sets, { ...design, multiply: () => predictor }, pools);
    return isWorthFitting(reparametrise(besideLines, [term])(new Float64Array(term.length)), 1);
  };
}
