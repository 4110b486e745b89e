import type { Features } from "@tcsurv/core";
import { selectColumns, smoothKnots } from "@tcsurv/core/data";
import {
  denseDesign,
  type Maximum,
  maximiseEvidence,
  type PenaltyGroup,
  parameterBudget,
  range,
} from "@tcsurv/core/numerics";
import { aftLikelihood, firstFeature, type Problem } from "./likelihood.ts";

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
  const corners = scales.map((_, feature) =>
    smoothKnots(selectColumns(features, [feature]).values, affordable + 2)
      .slice(1, -1)
      .map((at) => ({ feature, at })),
  );
  const hinges = corners.flat();
  const width = straight + hinges.length;
  const values = new Float64Array(rows * width);
  const spread = new Float64Array(flexibility.spread === "features" ? rows * columns : 0);
  for (let row = 0; row < rows; row++) {
    problem.location.addRow(row, 1, values.subarray(row * width));
    for (let k = 0; k < hinges.length; k++)
      values[row * width + straight + k] = bendBy(hinges[k], features, row) / scales[hinges[k].feature];
    if (spread.length > 0)
      spread.set(values.subarray(row * width + firstFeature, row * width + straight), row * columns);
  }
  const spreadColumns = spread.length / rows;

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
      least: selectColumns({ ...features, values: spread }, [j]).values.reduce(
        (most, value) => Math.max(most, value * value),
        1,
      ),
    })),
  ];
  const padded = (head: Float64Array): Float64Array =>
    new Float64Array(width + spreadColumns).map((_, j) => head[j] ?? 0);
  const likelihood = aftLikelihood({ ...problem, location: denseDesign(values, rows, width) }, spread);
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
