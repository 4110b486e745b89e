import type { NewCases, Predictor } from "@tcsurv/calibration/internal";
import { rowOf } from "@tcsurv/core/data";
import { rounded } from "@tcsurv/core/support";
import type { Explanation } from "@tcsurv/report";
import { beyondFollowUp, heldBoundNotes } from "../predict/notes.ts";
import { isEnded } from "../predict/predictions.ts";
import type { ModelState } from "../state/state.ts";
import { shapleyValues } from "./shapley.ts";
import {
  boundsOf,
  type Case,
  type Input,
  inputsOf,
  risksBy,
  risksOf,
  timingOf,
  typicalCase,
} from "./variations.ts";

/** Shares out the way from a typical case's bound to each row's. The typical case has lasted as long as the row. */
export function explainCases(
  model: ModelState,
  predictor: Predictor,
  cases: NewCases,
  seed: number,
): Explanation[] {
  const inputs = inputsOf(model);
  const typical = typicalCase(model);
  const bounds = predictor.bounds(cases);
  return Array.from({ length: cases.features.rows }, (_, row) => {
    const own: Case = { features: rowOf(cases.features, row), group: cases.groups?.[row] };
    const timing = timingOf(cases, row);
    if (isEnded(cases, row))
      return {
        baseline: bounds.lowerBound[row],
        lowerBound: bounds.lowerBound[row],
        contributions: Object.fromEntries(inputs.map(({ name }) => [name, 0])),
        notes: ["the case has already ended, so there is no bound to explain"],
      };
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
    const notes = heldBoundNotes(bounds.limitedBy[row]);
    const explanation = { baseline, lowerBound, contributions, ...(notes.length > 0 && { notes }) };
    if (column === undefined) return explanation;
    const byCurves = sharesOf({ ...own, group: typical.group })[column];
    return {
      ...explanation,
      ownCalibration: { column, contribution: contributions[column] - byCurves },
    };
  });
}

/** The same for the risk by the time `at`. The groups share their curves, so a column that only sets the group has no part in it. */
export function explainRisks(
  model: ModelState,
  predictor: Predictor,
  cases: NewCases,
  at: number,
  seed: number,
): Explanation[] {
  const columns = { encoding: model.encoding };
  const inputs = inputsOf(columns);
  const typical = typicalCase(columns);
  const { lowerBound } = predictor.bounds(cases);
  return Array.from(risksBy(predictor, cases, at), (risk, row) => {
    const figures = { lowerBound: lowerBound[row], at, risk };
    const timing = timingOf(cases, row);
    const reached = Math.max(timing.entry ?? 0, timing.survived ?? 0);
    if (isEnded(cases, row) || (reached > 0 && at <= reached))
      return {
        baseline: risk,
        ...figures,
        contributions: Object.fromEntries(inputs.map(({ name }) => [name, 0])),
        notes: [
          isEnded(cases, row)
            ? "the case has already ended, so there is no risk to explain"
            : `the case has already lasted until ${rounded(reached)}, so it has no risk by ${at}; give a later time, counted from the case's start`,
        ],
      };
    const risks = (count: number, caseAt: (index: number) => Case): Float64Array =>
      risksOf(predictor, at, count, caseAt, timing);
    const notes = beyondFollowUp(model, [at], timing.entry);
    return {
      baseline: risks(1, () => typical)[0],
      ...figures,
      contributions: contributionsTo({ features: rowOf(cases.features, row) }, typical, inputs, risks, seed),
      ...(notes.length > 0 && { notes }),
    };
  });
}

function contributionsTo(
  own: Case,
  typical: Case,
  inputs: readonly Input[],
  figures: (count: number, caseAt: (index: number) => Case) => Float64Array,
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
    (count, isIn) => figures(count, (coalition) => mixed((j) => isIn(coalition, j))),
    seed,
  );
  return Object.fromEntries(inputs.map((input) => [input.name, shares[players.indexOf(input)] ?? 0]));
}
