import type { NewCases, Predictor } from "@tcsurv/calibration/internal";
import { rowOf } from "@tcsurv/core/data";
import type { Explanation } from "@tcsurv/report";
import type { ModelState } from "../state/state.ts";
import { shapleyValues } from "./shapley.ts";
import { boundsOf, type Case, type Input, inputsOf, typicalCase } from "./variations.ts";

/** Shares out the way from a typical case's bound to each row's. The typical case has lasted as long as the row. */
export function explainCases(
  model: ModelState,
  predictor: Predictor,
  cases: NewCases,
  seed: number,
): Explanation[] {
  const [inputs, typical] = [inputsOf(model), typicalCase(model)];
  return Array.from({ length: cases.features.rows }, (_, row) => {
    const own: Case = { features: rowOf(cases.features, row), group: cases.groups?.[row] };
    const timing = { entry: cases.entry?.[row], survived: cases.survived?.[row] };
    if ((cases.ended?.[row] ?? -1) >= 0) {
      const reached = Math.max(timing.entry ?? 0, timing.survived ?? 0);
      return {
        baseline: reached,
        lowerBound: reached,
        contributions: Object.fromEntries(inputs.map(({ name }) => [name, 0])),
      };
    }
    const sharesOf = (some: Case): Record<string, number> =>
      contributionsTo(
        some,
        typical,
        inputs,
        (count, caseAt) => boundsOf(predictor, count, caseAt, timing),
        seed,
      );
    const [baseline, lowerBound] = boundsOf(predictor, 2, (i) => [typical, own][i], timing);
    const contributions = sharesOf(own);
    const column = own.group === typical.group ? undefined : inputs.find(({ setsGroup }) => setsGroup)?.name;
    if (column === undefined) return { baseline, lowerBound, contributions };
    const byCurves = sharesOf({ ...own, group: typical.group })[column];
    return {
      baseline,
      lowerBound,
      contributions,
      ownCalibration: { column, contribution: contributions[column] - byCurves },
    };
  });
}

function contributionsTo(
  own: Case,
  typical: Case,
  inputs: readonly Input[],
  bounds: (count: number, caseAt: (index: number) => Case) => Float64Array,
  seed: number,
): Record<string, number> {
  const players = inputs.filter(
    ({ start, end, setsGroup }) =>
      (setsGroup && own.group !== typical.group) ||
      own.features.subarray(start, end).some((value, k) => value !== typical.features[start + k]),
  );
  const mixed = (isIn: (player: number) => boolean): Case => {
    const features = typical.features.slice();
    let { group } = typical;
    players.forEach(({ start, end, setsGroup }, j) => {
      if (!isIn(j)) return;
      for (let k = start; k < end; k++) features[k] = own.features[k];
      if (setsGroup) group = own.group;
    });
    return { features, group };
  };
  const shares = shapleyValues(
    players.length,
    (count, isIn) => bounds(count, (coalition) => mixed((j) => isIn(coalition, j))),
    seed,
  );
  return Object.fromEntries(inputs.map((input) => [input.name, shares[players.indexOf(input)] ?? 0]));
}
