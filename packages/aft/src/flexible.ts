import type { Features, SurvivalData } from "@tcsurv/core";
import { eventWeight, rowOf, selectColumns, smoothKnots } from "@tcsurv/core/data";
import {
  denseDesign,
  designValues,
  dot,
  isWorthFitting,
  type Maximum,
  maximiseEvidence,
  type PenaltyGroup,
  parameterBudget,
  range,
  sum,
} from "@tcsurv/core/numerics";
import { leftTruncated } from "./entry.ts";
import { firstFeature, type Problem } from "./likelihood.ts";

/** From `at` upwards, a feature's effect on ln T changes by `slope`. */
export interface Bend {
  readonly feature: number;
  readonly at: number;
  readonly slope: number;
}

export function bendBy(
  { feature, at }: Omit<Bend, "slope">,
  { values, columns }: Features,
  row: number,
): number {
  return Math.max(0, values[row * columns + feature] - at);
}

export interface Flexibility {
  readonly spread: "constant" | "features";
  readonly bends: number;
}

export interface FlexibleFit {
  /** Olsen's parameters of the straight part. */
  readonly parameters: Float64Array;
  readonly value: number;
  readonly spreadCoefficients: number[];
  readonly bends: Bend[];
}

/** With fewer events than this for each feature, there is nothing to learn bends or a varying spread from. */
const eventsPerFeature = 5;

/**
 * Whether anything flexible is asked for, and there are events enough for it. Copies of a row, like large weights,
 * pass for evidence, so that shrinkage no longer keeps σ from collapsing. The more there are, the more distinct events
 * are needed, up to as many for each parameter as otherwise for each feature.
 */
export function supportsFlexibility(
  data: SurvivalData,
  scales: readonly number[],
  { spread, bends }: Flexibility,
): boolean {
  const { columns } = data.features;
  const parametersPerFeature = 1 + bends + Number(spread === "features");
  if (columns === 0 || parametersPerFeature === 1) return false;
  const needed = eventsPerFeature * columns;
  const distinct = new Map<number, number>();
  // Different rows all but never agree in this mixture of their numbers.
  const mixture = Float64Array.from(range(columns), (j) => Math.sin(j + 1) / scales[j]);
  for (let row = 0; row < data.time.length && distinct.size < 10 * needed * parametersPerFeature; row++) {
    if (!data.event[row] || data.weights[row] === 0) continue;
    const key = Math.log(data.time[row]) + dot(mixture, rowOf(data.features, row));
    distinct.set(key, (distinct.get(key) ?? 0) + data.weights[row]);
  }
  const weights = Float64Array.from(distinct.values());
  const copies = dot(weights, weights) / sum(weights);
  return (
    eventWeight(data) >= needed && sum(weights) / copies >= needed * Math.min(copies, parametersPerFeature)
  );
}

/** With more features than this, only those that show some sign of bending get bends. */
const fewFeatures = 5;

/** Tries one feature's hinges beside the plain fit, whose residuals are held as they are. */
function showsBends(
  problem: Problem,
  precision: number,
  residuals: Float64Array,
  hinges: readonly Omit<Bend, "slope">[],
  scale: number,
): boolean {
  const { features } = problem.data;
  const { values: x, rows, columns } = features;
  const { feature, at } = hinges[0];
  const width = firstFeature + 1 + hinges.length;
  const values = new Float64Array(rows * width);
  for (let row = 0, to = 0; row < rows; row++) {
    values[to++] = residuals[row] / precision;
    values[to++] = 1;
    values[to++] = (x[row * columns + feature] - at) / scale;
    for (const hinge of hinges) values[to++] = bendBy(hinge, features, row) / scale;
  }
  const likelihood = leftTruncated({ ...problem, location: denseDesign(values, rows, width) });
  return isWorthFitting(likelihood(new Float64Array(width).fill(precision, 0, 1)), firstFeature + 1);
}

/** Adds bends and a varying spread to a plain fit. Each effect is kept only as far as the evidence supports it. */
export function fitFlexible(
  problem: Problem,
  plain: Maximum & { penalties: Float64Array },
  scales: number[],
  flexibility: Flexibility,
): FlexibleFit {
  const { features } = problem.data;
  const { rows, columns } = features;
  const straight = firstFeature + columns;
  const affordable = Math.max(0, Math.min(flexibility.bends, Math.floor(parameterBudget / columns) - 2));
  const offsets = columns > fewFeatures ? problem.location.multiply(plain.parameters) : undefined;
  const corners = scales.map((scale, feature) => {
    const own = smoothKnots(selectColumns(features, [feature]).values, affordable + 2)
      .slice(1, -1)
      .map((at) => ({ feature, at }));
    return offsets && own.length > 0 && !showsBends(problem, plain.parameters[0], offsets, own, scale)
      ? []
      : own;
  });
  const hinges = corners.flat();
  const width = straight + hinges.length;
  const values = designValues(rows * width);
  const straightRow = new Float64Array(straight);
  const spreadColumns = flexibility.spread === "features" ? columns : 0;
  const extremes = new Float64Array(spreadColumns).fill(1);
  for (let row = 0; row < rows; row++) {
    problem.location.addRow(row, 1, straightRow.fill(0));
    values.set(straightRow, row * width);
    for (let k = 0; k < hinges.length; k++)
      values[row * width + straight + k] = bendBy(hinges[k], features, row) / scales[hinges[k].feature];
    for (let j = 0; j < spreadColumns; j++)
      extremes[j] = Math.max(extremes[j], straightRow[firstFeature + j] ** 2);
  }

  const single = (first: number, count: number, penalty: number): PenaltyGroup[] =>
    Array.from(range(count), (j) => ({ first: first + j, size: 1, penalty }));
  const groups = [
    ...single(firstFeature, columns, 1).filter(({ first }) => plain.penalties[first] === 0),
    ...corners
      .filter(({ length }) => length > 0)
      .map((own) => ({ first: straight + hinges.indexOf(own[0]), size: own.length, penalty: 100 })),
    // σ could fall to 0 around a rare feature's only event, so the prior on ln σ stays within ±1 for the most extreme row.
    ...single(width, spreadColumns, 100).map((group, j) => ({
      ...group,
      least: extremes[j],
    })),
  ];
  const padded = (head: Float64Array): Float64Array =>
    new Float64Array(width + spreadColumns).map((_, j) => head[j] ?? 0);
  const likelihood = leftTruncated({ ...problem, location: denseDesign(values, rows, width) }, spreadColumns);
  const { parameters, value } = maximiseEvidence(
    likelihood,
    padded(plain.parameters),
    groups,
    padded(plain.penalties),
  );
  return {
    parameters: parameters.subarray(0, straight),
    value,
    spreadCoefficients: scales.map((scale, j) => (parameters[width + j] ?? 0) / scale),
    bends: hinges.map((hinge, k) => ({
      ...hinge,
      slope: -parameters[straight + k] / scales[hinge.feature] / parameters[0],
    })),
  };
}
