import type { NewCases, Predictor } from "@tcsurv/calibration/internal";
import { featureMatrix, TcsurvError } from "@tcsurv/core";
import type { ColumnEncoding } from "@tcsurv/dataset";
import { featureNames, keyOf } from "@tcsurv/dataset/internal";
import type { ModelState } from "../state/state.ts";

/** One case, as the curves and the rule take it. */
export interface Case {
  readonly features: Float64Array;
  readonly group?: string;
}

/** One of the user's columns, and all that it sets. */
export interface Input {
  readonly name: string;
  /** Its features are those from `start` to `end`. */
  readonly start: number;
  readonly end: number;
  readonly setsGroup: boolean;
  /** Absent if it only sets the group. */
  readonly column?: ColumnEncoding;
}

type Columns = Pick<ModelState, "encoding" | "grouping">;

export function inputsOf({ encoding, grouping }: Columns): Input[] {
  if (encoding.some((column) => column.kind !== "category" && column.survivalAt !== undefined))
    throw new TcsurvError(
      "bad-option",
      "A model from `curves` cannot be explained, since the reasons for a curve are the outside model's. Explain it with that model's own tools.",
    );
  let end = 0;
  const inputs = encoding.map((column): Input => {
    const start = end;
    end += featureNames(column).length;
    return {
      name: column.name,
      column,
      start,
      end,
      setsGroup: keyOf(column.name) === keyOf(grouping?.column ?? ""),
    };
  });
  if (!grouping || inputs.some(({ setsGroup }) => setsGroup)) return inputs;
  return [...inputs, { name: grouping.column, start: end, end, setsGroup: true }];
}

/** Each number at its median, each category at its most common level, and nothing missing. */
export function typicalCase({ encoding, grouping }: Columns): Case {
  const features = encoding.flatMap((column) =>
    featureNames(column).map((_, k) => (column.kind !== "category" && k === 0 ? column.fill : 0)),
  );
  return { features: Float64Array.from(features), group: grouping?.levels[grouping.largest] };
}

/** Cases are made a block at a time, since a wide model has many to try and each is long. */
const blockValues = 250_000;

/** When some cases entered, how long they have lasted, and where in the year they stand. */
type Timing = Partial<Record<"entry" | "survived" | "placeInYear", number>>;

/** One figure for each of `count` cases that have all entered, and lasted, alike. */
function figuresOf(
  figures: (cases: NewCases) => Float64Array,
  count: number,
  caseAt: (index: number) => Case,
  { entry, survived, placeInYear }: Timing,
): Float64Array {
  const all = new Float64Array(count);
  for (let start = 0; start < count; ) {
    const cases = [caseAt(start)];
    while (start + cases.length < count && cases.length * cases[0].features.length < blockValues)
      cases.push(caseAt(start + cases.length));
    const forAll = (time?: number): Float64Array | undefined =>
      time === undefined ? undefined : new Float64Array(cases.length).fill(time);
    const some = figures({
      features: featureMatrix(cases.map(({ features }) => features)),
      entry: forAll(entry),
      survived: forAll(survived),
      placeInYear: forAll(placeInYear),
      groups: cases[0].group === undefined ? undefined : cases.map(({ group }) => group as string),
    });
    all.set(some, start);
    start += cases.length;
  }
  return all;
}

export function boundsOf(
  predictor: Predictor,
  count: number,
  caseAt: (index: number) => Case,
  timing: Timing,
): Float64Array {
  return figuresOf((cases) => predictor.bounds(cases).lowerBound, count, caseAt, timing);
}

/** Each case's chance of the event by the time `at`. */
export function risksBy(predictor: Predictor, cases: NewCases, at: number): Float64Array {
  const risks = new Float64Array(cases.features.rows);
  predictor.forEachPrediction(cases, Float64Array.of(at), (row, { survival }) => {
    risks[row] = 1 - survival(0);
  });
  return risks;
}

export function risksOf(
  predictor: Predictor,
  at: number,
  count: number,
  caseAt: (index: number) => Case,
  timing: Timing,
): Float64Array {
  return figuresOf((cases) => risksBy(predictor, cases, at), count, caseAt, timing);
}

export const timingOf = ({ entry, survived, placeInYear }: NewCases, row: number): Timing => ({
  entry: entry?.[row],
  survived: survived?.[row],
  placeInYear: placeInYear?.[row],
});
