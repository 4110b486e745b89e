import { type Features, type SurvivalData, TcsurvError, type Warning } from "@tcsurv/core";
import { parseOptions } from "@tcsurv/core/contracts";
import { selectFeatureRows } from "@tcsurv/core/data";
import { gather, range } from "@tcsurv/core/numerics";
import { type CaseData, listed, quoted, type Subsample, withDismissed } from "@tcsurv/core/support";
import { type Dataset, readDataset } from "./dataset.ts";
import { copyDoubts } from "./doubts/copies.ts";
import { type Divider, leakDoubts } from "./doubts/leak.ts";
import { splitRowDoubts } from "./doubts/split-rows.ts";
import { type FeatureOptions, featureEntries, type LeftOut, learnEncoding } from "./features/columns.ts";
import { type Encoding, encodeWithNotes } from "./features/encoding.ts";
import { startDateDoubt, startDateProxies, withTrendColumn } from "./features/trend.ts";
import type { AllEnded, OutcomeOptions } from "./outcome/options.ts";
import { outcomeEntries } from "./outcome/roles.ts";
import { landmarksOf } from "./study/landmarks.ts";
import type { Rows } from "./table/objects.ts";
import type { ColumnTable } from "./table/table.ts";

export interface ColumnOptions extends OutcomeOptions, FeatureOptions {}

/** Rows as learners take them, and how they were read. */
export interface Prepared {
  readonly data: SurvivalData;
  /** For `encode`, to give new rows the same features. */
  readonly encoding: Encoding;
  readonly leftOut: readonly LeftOut[];
  readonly warnings: readonly Warning[];
}

/** Turns rows into what learners take, with an encoding learnt from those same rows. */
export function toSurvivalData(rows: Rows, options: ColumnOptions | AllEnded<ColumnOptions>): Prepared {
  const settings = parseOptions("toSurvivalData", { ...outcomeEntries, ...featureEntries }, options);
  for (const name of ["subject", "competing", "groups"] as const) {
    if (settings[name] !== undefined)
      throw new TcsurvError(
        "bad-option",
        `Survival data cannot hold \`${name}\`. Give it to fit(), or leave it out.`,
      );
  }
  const dataset = readDataset(rows, { roles: settings }, settings);
  return addFeatures(dataset, range(dataset.cases.rows.length), settings);
}

/** For each option that divides the cases, the columns that it names. */
type Divisions = Readonly<Record<string, string | readonly string[] | undefined>>;

/** Encodes all cases by what is learnt from the training ones, or by the `encoding` of a model that is being updated. */
export function addFeatures(
  dataset: Dataset,
  training: Int32Array,
  options: FeatureOptions & { readonly trend?: boolean | string; readonly encoding?: Encoding },
  divisions: Divisions = {},
): Prepared & { readonly data: CaseData } {
  const { table, cases } = dataset;
  const sample = { rows: gather(cases.rows, training), weights: gather(cases.data.weights, training) };
  const { encoding } = options;
  const plain = encoding
    ? { encoding, leftOut: [], warnings: [] }
    : learnEncoding(table, sample, dataset.used, options);
  const trend =
    options.trend && !encoding ? withTrendColumn(plain.encoding, dataset, sample, options.trend) : undefined;
  const learnt = trend
    ? {
        ...plain,
        encoding: trend.encoding,
        warnings: [
          ...plain.warnings.filter(
            ({ code, columns }) => code !== "no-features" && String(columns) !== trend.column,
          ),
          ...trend.warnings,
        ],
      }
    : plain;
  const proxies = trend || encoding ? [] : startDateProxies(learnt.encoding, dataset);
  const { features, warnings: gaps } = encodeAndWarn(learnt.encoding, table);
  const byRow = { ...landmarksOf(dataset), features };
  const { roles } = dataset.blueprint;
  const { dismiss } = roles;
  const counts = dataset.warnings.find(({ code }) => code === "counts")?.columns?.[0];
  const missing = roles.missing?.map(String);
  return {
    data: withFeatures(dataset, features),
    encoding: missing ? learnt.encoding.map((column) => ({ ...column, missing })) : learnt.encoding,
    leftOut: learnt.leftOut.filter(({ name }) => name !== trend?.column),
    warnings: [
      ...leakDoubts(dataset, byRow, {
        encoding: learnt.encoding,
        dividers: dividersOf(dataset, sample, { ...divisions, groups: roles.groups }),
        dates: learnt.leftOut.filter(({ reason }) => reason === "date").map(({ name }) => name),
        explained: [counts, options.trend ? learnt.encoding.at(-1)?.name : undefined, ...proxies],
      }),
      ...withDismissed(
        [
          ...(byRow.clusters || dataset.counts ? [] : copyDoubts(byRow)),
          ...splitRowDoubts(dataset.file, roles, learnt.leftOut),
          ...(proxies.length > 0 ? [startDateDoubt(proxies, "only says when a case began.", true)] : []),
        ],
        dismiss,
      ),
      ...table.warnings,
      ...dataset.warnings,
      ...learnt.warnings,
      ...gaps,
    ],
  };
}

function dividersOf({ table, used }: Dataset, sample: Subsample, divisions: Divisions): Divider[] {
  return Object.entries(divisions).flatMap(([option, given = []]) => {
    const names = [given].flat().filter((name) => !used.includes(table.column(name).name));
    const { encoding } = learnEncoding(table, sample, used, { features: names, categorical: names });
    return encoding.map((column) => ({ option, column }));
  });
}

/** The cases, given the features of the table's rows. */
export function withFeatures({ cases, counts }: Dataset, features: Features): CaseData {
  return { ...cases.data, features: counts ? selectFeatureRows(features, cases.rows) : features };
}

const treatments = {
  "column-absent":
    "These columns serve only the censoring curve and are not in the file, so typical values were taken",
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
