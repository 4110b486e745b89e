import type { Features, SurvivalData, Warning } from "@tcsurv/core";
import { parseOptions } from "@tcsurv/core/contracts";
import { range } from "@tcsurv/core/numerics";
import { listed, quoted } from "@tcsurv/core/support";
import { leakWarnings } from "./doubts/leak.ts";
import { type FeatureOptions, featureEntries, type LeftOut, learnEncoding } from "./features/columns.ts";
import { type Encoding, encodeWithNotes } from "./features/encoding.ts";
import { type Rows, tableOf } from "./objects.ts";
import { type OutcomeOptions, type Outcomes, outcomeEntries, readOutcomes } from "./outcome/outcomes.ts";
import type { ColumnTable } from "./table.ts";

export interface ColumnOptions extends OutcomeOptions, FeatureOptions {}

export interface Prepared {
  readonly data: SurvivalData;
  /** For `encode`, to give new rows the same features. */
  readonly encoding: Encoding;
  readonly leftOut: readonly LeftOut[];
  readonly warnings: readonly Warning[];
}

/** Turns rows into what learners take, with an encoding learnt from those same rows. */
export function toSurvivalData(rows: Rows, options: ColumnOptions): Prepared {
  const settings = parseOptions("toSurvivalData", { ...outcomeEntries, ...featureEntries }, options);
  const outcomes = readOutcomes(tableOf(rows), settings);
  return addFeatures(outcomes, range(outcomes.table.length), settings);
}

/** Encodes all rows by what is learnt from the training rows. */
export function addFeatures(outcomes: Outcomes, trainingRows: Int32Array, options: FeatureOptions): Prepared {
  const { table } = outcomes;
  const { encoding, leftOut, warnings } = learnEncoding(table, trainingRows, outcomes.used, options);
  const { features, warnings: gaps } = encodeAndWarn(encoding, table);
  const data = { ...outcomes.data, features };
  return {
    data,
    encoding,
    leftOut,
    warnings: [
      ...leakWarnings(data, encoding),
      ...table.warnings,
      ...outcomes.warnings,
      ...warnings,
      ...gaps,
    ],
  };
}

const treatments = {
  missing:
    "Missing values were imputed with the training rows' median or most common level, and marked by an indicator if any training row had a gap",
  "unseen-level": "Levels that no training row had were treated as rare, or else as the most common one",
};

/** Features, with one warning for all the rows of each kind that were not taken as they stood. */
export function encodeAndWarn(
  encoding: Encoding,
  table: ColumnTable,
): { features: Features; warnings: Warning[] } {
  const counts = new Map(Object.keys(treatments).map((code) => [code, new Map<string, number>()]));
  const features = encodeWithNotes(encoding, table, (_, column, code) => {
    const byColumn = counts.get(code);
    byColumn?.set(column, (byColumn.get(column) ?? 0) + 1);
  });
  const warnings = Object.entries(treatments).flatMap(([code, treatment]) => {
    const places = [...(counts.get(code) ?? [])].map(([column, count]) => `${count} in ${quoted(column)}`);
    return places.length > 0 ? { code, message: `${treatment}: ${listed(places, 12)}.` } : [];
  });
  return { features, warnings };
}
