import { stepReader } from "@tcsurv/core/contracts";
import { eventCount, scalingOf, selectColumns, standardise } from "@tcsurv/core/data";
import { cholesky, type Design, denseDesign, dot, type Likelihood, range } from "@tcsurv/core/numerics";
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
import { fromLog, quadraticForm } from "./cohort.ts";
import type { HazardRatio } from "./results.ts";
import { addTo, productsAcross, type StratifiedRows, type Stratum, strataOf } from "./strata.ts";

const mostFeatures = 100;
/** With fewer, the estimates are far too large and their limits mean little. */
const eventsPerFeature = 3;

type Term = FeatureTerm & Pick<HazardRatio, "per">;

/** A stratum's part of the model. */
interface Part extends Stratum {
  readonly sets: RiskSets;
  readonly design: Design;
}

/** One Cox model, with Efron's rule for ties. Whatever it cannot estimate is said in `notes`. */
export function hazardRatiosOf(
  cohort: StratifiedRows,
  terms: readonly Term[],
  notes: string[],
): HazardRatio[] {
  const { columns } = cohort.features;
  const events = eventCount(cohort);
  if (columns === 0) return [];
  if (columns > Math.min(mostFeatures, events / eventsPerFeature)) {
    notes.push(
      `There are no hazard ratios: ${counted(columns, "term")} are too many for ${columns > mostFeatures ? "one table" : counted(events, "event")}. Choose a few columns with \`features\`.`,
    );
    return [];
  }
  const weighted = cohort.isRobust ? withUnitWeights(cohort) : cohort;
  const scaling = scalingOf(cohort.features, weighted.weights);
  const features = { ...cohort.features, values: standardise(cohort.features, scaling) };
  const parts = strataOf({ ...weighted, features }).map((stratum) => ({
    ...stratum,
    sets: riskSets(stratum.cohort, "efron"),
    design: denseDesign(stratum.cohort.features.values, stratum.rows.length, columns),
  }));
  const { parameters, factor, aliased, diverging } = maximise(
    likelihoodOf(parts),
    new Float64Array(columns),
    new Float64Array(columns),
  );
  let variances = factor.inverseDiagonal();
  if (cohort.isRobust) {
    const products = productsAcross(
      weighted,
      parts.map((part) => ({ ...part, hazards: hazardsAt(part.sets, part.design.multiply(parameters)) })),
      columns,
      ({ sets, hazards }, j) => scoreResiduals(sets, hazards, selectColumns(sets.data.features, [j]).values),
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
    [aliased, `it repeats what other columns${cohort.strata ? " or the strata" : ""} say`],
    [
      diverging,
      diverging.length > 1
        ? "they would be 0 or infinite, as when a level, or a combination of levels, has no events"
        : "it would be 0 or infinite, as when a level has no events",
    ],
  ] as const)
    if (left.length > 0) notes.push(`There is no hazard ratio for ${listed(left.map(nameOf))}: ${reason}.`);

  const free = [...range(columns)].filter((j) => !aliased.includes(j));
  const fitted = free.filter((j) => !diverging.includes(j));
  const testOf = cohort.isRobust ? undefined : proportionalityTest(cohort, parts, parameters, free);
  return fitted.map((j) => {
    const scale = scaling.scales[j] * (terms[j].per ? 100 : 1);
    return {
      ...terms[j],
      ...fromLog(parameters[j] / scale, Math.sqrt(variances[j]) / scale),
      p: chiSquareTail(parameters[j] ** 2 / variances[j], 1),
      proportionalP: testOf?.(fitted.filter((k) => terms[k].column === terms[j].column)) ?? null,
    };
  });
}

/** The strata share their coefficients, and each has its own baseline. */
function likelihoodOf(parts: readonly Part[]): Likelihood {
  const likelihoods = parts.map(({ sets, design }) => partialLikelihood(sets, design));
  return (parameters) => {
    const gradient = new Float64Array(parameters.length);
    const information = new Float64Array(parameters.length ** 2);
    let value = 0;
    for (const likelihood of likelihoods) {
      const part = likelihood(parameters);
      value += part.value;
      addTo(gradient, part.gradient);
      addTo(information, part.information);
    }
    return { value, gradient, information };
  };
}

/** Grambsch and Therneau's score test of some coefficients changing with time, which is measured by the Kaplan–Meier curve. */
function proportionalityTest(
  cohort: StratifiedRows,
  parts: readonly Part[],
  parameters: Float64Array,
  free: readonly number[],
): (tested: readonly number[]) => number | null {
  // From 1 to 2, so that it can serve as a weight.
  const clock = stepReader(
    productLimit(cohort),
    1,
    cohort.time.map((time) => (time > 0 ? justBefore(time) : -1)),
  ).map((chance) => 2 - chance);
  // The information is a sum over events, so weighting them by the clock gives that of the features times the clock.
  const weightedBy = (power: number): Part[] =>
    parts.map((part) => {
      const eventWeights = part.sets.eventWeights.map((weight, i) => weight * clock[part.rows[i]] ** power);
      return { ...part, sets: { ...part.sets, eventWeights } };
    });
  const informations = [0, 1, 2].map((power) => likelihoodOf(weightedBy(power))(parameters).information);
  const gradient = new Float64Array(parameters.length);
  for (const { rows, sets, design } of weightedBy(1)) {
    const { weights, event } = sets.data;
    const { expected } = hazardsAt(sets, design.multiply(parameters));
    addTo(gradient, design.project(expected.map((some, i) => weights[i] * event[i] * clock[rows[i]] - some)));
  }
  return (tested) => {
    const all = [...free.map((j) => ({ j, power: 0 })), ...tested.map((j) => ({ j, power: 1 }))];
    const information = Float64Array.from(
      all.flatMap((a) => all.map((b) => informations[a.power + b.power][a.j * parameters.length + b.j])),
    );
    const score = Float64Array.from(all, ({ j, power }) => power * gradient[j]);
    const factor = cholesky(
      information,
      new Float64Array(all.length),
      (_, diagonal) => 1e-10 * Math.abs(diagonal),
    );
    const freedom = tested.length - factor.skipped.filter((place) => place >= free.length).length;
    return freedom > 0 ? chiSquareTail(dot(score, factor.solve(score)), freedom) : null;
  };
}
