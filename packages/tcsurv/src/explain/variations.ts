import { featureNames, keyOf } from "@tcsurv/dataset/internal";
import { boundsAt } from "../model/predict.ts";
import type { Rule } from "../model/rule.ts";
import type { ModelState } from "../model/state.ts";

/** One case, as the curves and the rule take it. */
export interface Case {
  /** With the entry as the last, if the model has one. */
  readonly features: Float64Array;
  readonly group?: number;
}

/** One of the user's columns, and all that it sets. */
export interface Input {
  readonly name: string;
  /** Its features are those from `start` to `end`. */
  readonly start: number;
  readonly end: number;
  readonly setsGroup: boolean;
}

type Model = Pick<ModelState, "encoding" | "grouping" | "curves" | "clock">;

export function inputsOf({ encoding, grouping }: Model): Input[] {
  let end = 0;
  const inputs = encoding.map((column): Input => {
    const start = end;
    end += featureNames(column).length;
    return { name: column.name, start, end, setsGroup: keyOf(column.name) === keyOf(grouping?.column ?? "") };
  });
  if (!grouping || inputs.some(({ setsGroup }) => setsGroup)) return inputs;
  return [...inputs, { name: grouping.column, start: end, end, setsGroup: true }];
}

/** Each number at its median, each category at its most common level, and nothing missing. */
export function typicalCase({ encoding, grouping }: Model, entry: number | undefined): Case {
  const features = encoding.flatMap((column) =>
    featureNames(column).map((_, k) => (column.kind !== "category" && k === 0 ? column.fill : 0)),
  );
  return {
    features: Float64Array.from(entry === undefined ? features : [...features, entry]),
    group: grouping?.largest,
  };
}

/** The bounds of cases that have all lasted equally long. */
export function boundsOf(
  { curves, clock }: Model,
  rule: Rule,
  cases: readonly Case[],
  survived: number | undefined,
): Float64Array {
  const columns = cases[0].features.length;
  const values = new Float64Array(cases.length * columns);
  for (let row = 0; row < cases.length; row++) values.set(cases[row].features, row * columns);
  return boundsAt("lowerBound", curves, rule, {
    features: { values, rows: cases.length, columns, names: Array.from(cases[0].features, () => "") },
    entry: clock?.entries && Float64Array.from(cases, ({ features }) => features[columns - 1]),
    survived: survived === undefined ? undefined : new Float64Array(cases.length).fill(survived),
    groups: cases[0].group === undefined ? undefined : Int32Array.from(cases, ({ group }) => group ?? -1),
  });
}
