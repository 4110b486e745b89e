import { stepReader } from "@tcsurv/core/contracts";
import { eventCount, scalingOf, selectColumns, standardise } from "@tcsurv/core/data";
import { cholesky, type Design, denseDesign, dot, range } from "@tcsurv/core/numerics";
import {
  chiSquareTail,
  counted,
  justBefore,
  listed,
  maximise,
  productLimit,
  quoted,
  withUnitWeights,
} from "@tcsurv/core/support";
import { hazardsAt, type RiskSets, scoreResiduals } from "@tcsurv/cox/internal";
import { partialLikelihood, riskSets } from "@tcsurv/cox/kit";
import type { FeatureTerm } from "@tcsurv/dataset/internal";
import { clusterProducts, fromLog, quadraticForm, type StudyRows } from "./cohort.ts";
import type { HazardRatio } from "./results.ts";

const mostFeatures = 100;
/** With fewer, the estimates are far too large and their limits mean little. */
const eventsPerFeature = 3;

/** One Cox model, with Efron's rule for ties. Whatever it cannot estimate is said in `notes`. */
export function hazardRatiosOf(
  cohort: StudyRows,
  terms: readonly FeatureTerm[],
  notes: string[],
): HazardRatio[] {
  const { rows, columns } = cohort.features;
  const events = eventCount(cohort);
  if (columns === 0) return [];
  if (columns > Math.min(mostFeatures, events / eventsPerFeature)) {
    notes.push(
      `There are no hazard ratios: ${counted(columns, "term")} are too many for ${columns > mostFeatures ? "one table" : counted(events, "event")}. Choose a few columns with \`features\`.`,
    );
    return [];
  }
  const sets = riskSets(cohort.isRobust ? withUnitWeights(cohort) : cohort, "efron");
  const scaling = scalingOf(sets.data.features, sets.data.weights);
  const features = { ...sets.data.features, values: standardise(sets.data.features, scaling) };
  const design = denseDesign(features.values, rows, columns);
  const { parameters, factor, aliased, diverging } = maximise(
    partialLikelihood(sets, design),
    new Float64Array(columns),
    new Float64Array(columns),
  );
  let variances = factor.inverseDiagonal();
  if (cohort.isRobust) {
    const hazards = hazardsAt(sets, design.multiply(parameters));
    const products = clusterProducts(
      sets.data,
      terms.map((_, j) => scoreResiduals(sets, hazards, selectColumns(features, [j]).values)),
    );
    variances = variances.map((_, j) =>
      quadraticForm(products, factor.solve(new Float64Array(columns).fill(1, j, j + 1))),
    );
    notes.push(
      "With weights or clusters the limits are robust ones, and whether hazards are proportional is not tested.",
    );
  }
  const nameOf = (j: number): string => quoted([terms[j].column, terms[j].level].filter(Boolean).join(": "));
  for (const [left, reason] of [
    [aliased, "it repeats what other columns say"],
    [diverging, "it would be 0 or infinite, as when a level has no events"],
  ] as const)
    if (left.length > 0) notes.push(`There is no hazard ratio for ${listed(left.map(nameOf))}: ${reason}.`);

  const fitted = [...range(columns)].filter((j) => !aliased.includes(j) && !diverging.includes(j));
  const testOf = cohort.isRobust ? undefined : proportionalityTest(sets, design, parameters, fitted);
  return fitted.map((j) => ({
    ...terms[j],
    ...fromLog(parameters[j] / scaling.scales[j], Math.sqrt(variances[j]) / scaling.scales[j]),
    p: chiSquareTail(parameters[j] ** 2 / variances[j], 1),
    proportionalP: testOf?.(fitted.filter((k) => terms[k].column === terms[j].column)) ?? null,
  }));
}

/** Grambsch and Therneau's score test of some coefficients changing with time, which is measured by the Kaplan–Meier curve. */
function proportionalityTest(
  sets: RiskSets,
  design: Design,
  parameters: Float64Array,
  fitted: readonly number[],
): (tested: readonly number[]) => number | null {
  const { data, eventWeights } = sets;
  // From 1 to 2, so that it can serve as a weight.
  const clock = stepReader(
    productLimit(data),
    1,
    data.time.map((time) => (time > 0 ? justBefore(time) : -1)),
  ).map((chance) => 2 - chance);
  // The information is a sum over events, so weighting them by the clock gives that of the features times the clock.
  const weightedBy = (power: number): RiskSets => ({
    ...sets,
    eventWeights: eventWeights.map((weight, row) => weight * clock[row] ** power),
  });
  const informations = [0, 1, 2].map(
    (power) => partialLikelihood(weightedBy(power), design)(parameters).information,
  );
  const { expected } = hazardsAt(weightedBy(1), design.multiply(parameters));
  const gradient = design.project(
    expected.map((some, row) => data.weights[row] * data.event[row] * clock[row] - some),
  );
  return (tested) => {
    const all = [...fitted.map((j) => ({ j, power: 0 })), ...tested.map((j) => ({ j, power: 1 }))];
    const information = Float64Array.from(
      all.flatMap((a) => all.map((b) => informations[a.power + b.power][a.j * design.columns + b.j])),
    );
    const score = Float64Array.from(all, ({ j, power }) => power * gradient[j]);
    const factor = cholesky(information, new Float64Array(all.length), (_, diagonal) => 1e-10 * diagonal);
    const freedom = tested.length - factor.skipped.length;
    return freedom > 0 ? chiSquareTail(dot(score, factor.solve(score)), freedom) : null;
  };
}

/** What each of the encoding's features is, in the file's own spelling. */
