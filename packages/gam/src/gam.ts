import type { Learner, LearnerOptions, SurvivalData } from "@tcsurv/core";
import { defineLearner, fields } from "@tcsurv/core/contracts";
import { isContinuous, quantileGrid, scalingOf, selectColumns, smoothKnots } from "@tcsurv/core/data";
import {
  type Block,
  checkParameterCount,
  dot,
  expand,
  maximiseEvidence,
  type PenaltyGroup,
  parameterBudget,
  reparametrise,
  sum,
} from "@tcsurv/core/numerics";
import { baselineOf, partialLikelihood, riskSets } from "@tcsurv/cox/kit";
import * as v from "valibot";
import { sparseDesign } from "./design.ts";
import { type GamModel, gamModel } from "./model.ts";
import { bendingTest } from "./screening.ts";
import { lineAndBends } from "./smoothness.ts";
import { cubicSpline } from "./spline.ts";

/** The options of `gam`. */
export interface GamOptions extends LearnerOptions {
  /** Knots for each smooth, the two ends included. By default 10, or fewer with more than 27 smooths. */
  readonly knots?: number;
  /** Let a useless feature shrink away altogether. If false, a term shrinks only as far as a straight line. @default true */
  readonly select?: boolean;
}

/** A Cox model with a penalised spline for each feature that has more than five distinct values. */
export function gam(options: GamOptions = {}): Learner<GamModel> {
  return defineLearner({
    kind: "gam",
    factory: gam,
    options,
    schema: { knots: v.optional(fields.integer(2, 100)), select: v.optional(fields.flag, true) },
    respectsEntry: true,
    fit: (data, { settings }) => fitGam(data, settings),
  });
}

/** How many groups of events share a risk-set mean in the information. */
const pools = 48;

/** With more splines than this, one that shows no sign of bending is a straight line from the start. */
const fewSplines = 6;

/** On lines that are not shrunk: too slight to bias them, but it keeps separation finite. */
const traceRidge = 1e-3;

function fitGam(unsorted: SurvivalData, { knots: knotCount, select }: GamOptions): GamModel {
  const sets = riskSets(unsorted, "efron");
  const { features, weights } = sets.data;
  const scaling = scalingOf(features, weights);
  const placed = placeKnots(
    features.names.map((_, j) => selectColumns(features, [j]).values),
    knotCount,
  );
  checkParameterCount("gam", sum(placed.map(({ knots }) => knots.length + 1)));
  const hasMany = placed.filter(({ knots }) => knots.length > 0).length > fewSplines;
  const bends = select && hasMany ? bendingTest(sets, scaling, pools) : () => true;
  const grids = placed.map((grid, j) =>
    grid.knots.length === 0 || bends(j, grid.knots) ? grid : { ...grid, knots: [] },
  );
  const bases = grids.map(({ knots, origin }) => ({
    origin,
    spline: knots.length > 0 ? cubicSpline(knots) : undefined,
  }));
  const design = sparseDesign(features, bases);

  const masses = design.project(weights);
  const { scales } = scaling;
  const blocks: Block[] = [];
  const groups: (PenaltyGroup & { feature: number })[] = [];
  const spans: [number, number][] = [];
  let parameters = 0;
  bases.forEach(({ spline }, feature) => {
    const start = spans.at(-1)?.[1] ?? 0;
    spans.push([start, start + (spline?.size ?? 1)]);
    blocks.push(
      spline
        ? lineAndBends(spline, masses.subarray(...spans[feature]))
        : [Float64Array.of(1 / scales[feature])],
    );
    if (select) groups.push({ feature, first: parameters, size: 1, penalty: 5 });
    if (spline) groups.push({ feature, first: parameters + 1, size: spline.size - 2, penalty: 100 });
    parameters += blocks[feature].length;
  });

  const fit = maximiseEvidence(
    reparametrise(partialLikelihood(sets, design, pools), blocks),
    new Float64Array(parameters),
    groups,
    new Float64Array(parameters).fill(traceRidge),
  );
  const coefficients = expand(blocks, fit.parameters);
  const terms = grids.map(({ knots, origin }, feature) => {
    const own = coefficients.subarray(...spans[feature]);
    return {
      name: features.names[feature],
      knots,
      origin,
      coefficients: [...own],
      mean: dot(own, masses.subarray(...spans[feature])) / sum(weights) || 0,
      degreesOfFreedom:
        Number(!select) + sum(fit.degreesOfFreedom.filter((_, g) => groups[g].feature === feature)),
    };
  });
  const mean = sum(terms.map((term) => term.mean));
  return gamModel({
    terms,
    baseline: baselineOf(
      sets,
      design.multiply(coefficients).map((value) => value - mean),
    ),
  });
}

/** Knots at quantiles of the distinct values, so that a skewed count keeps some for its tail. None for a linear feature. */
function placeKnots(
  columns: Float64Array[],
  count: number | undefined,
): { knots: number[]; origin: number }[] {
  const affordable = Math.floor((parameterBudget - columns.length) / columns.filter(isContinuous).length);
  const size = count ?? Math.max(2, Math.min(10, affordable || 0));
  return columns.map((column) => ({
    knots: isContinuous(column) ? smoothKnots(quantileGrid(column, Infinity), size) : [],
    origin: leastOf(column),
  }));
}

function leastOf(column: Float64Array): number {
  let least = column[0] ?? 0;
  for (let i = 1; i < column.length; i++) if (column[i] < least) least = column[i];
  return least;
}
