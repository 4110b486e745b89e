import { fields, parseOptions } from "@tcsurv/core/contracts";
import { gather, groupRows, range } from "@tcsurv/core/numerics";
import { isDoubt, listed, quoted } from "@tcsurv/core/support";
import type { AllEnded, ColumnOptions, Encoding, ForRows, Table } from "@tcsurv/dataset";
import {
  addFeatures,
  asRecorded,
  type Dataset,
  divisionOf,
  encodeWithNotes,
  featureEntries,
  isRecord,
  outcomeEntries,
  ownWordsOf,
  readBack,
  readDataset,
  termsOf,
  unitOf,
  withFeatures,
} from "@tcsurv/dataset/internal";
import * as v from "valibot";
import { atRiskRows, cohortOf, selectCohort } from "./cohort.ts";
import { commonEnd } from "./common-end.ts";
import { grayTestOf } from "./gray.ts";
import { describeGroup, roundTimes } from "./group.ts";
import { hazardRatiosOf } from "./hazard-ratios.ts";
import { logRankOf } from "./log-rank.ts";
import { notesOnCurves } from "./notes.ts";
import type { DataDescription, HazardRatio } from "./results.ts";
import { readStrata, type StratifiedRows } from "./strata.ts";
import { narrowRangeNotes, percentageColumns, withReferences } from "./terms.ts";
import { weibullOf } from "./weibull.ts";

export interface DescribeOptions extends ColumnOptions {
  /** Describe each value of this column too, and test whether they differ. */
  readonly by?: string;
  /** When to read the curves. By default a few round times. */
  readonly times?: readonly number[];
  /** For some columns, the level that hazard ratios are set against, as in `{ arm: "placebo" }`. By default the most common. */
  readonly reference?: Readonly<Record<string, string | number | boolean>>;
  /** The tests and the hazard ratios compare only cases that are alike in these columns. */
  readonly strata?: string | readonly string[];
}

const entries = {
  ...outcomeEntries,
  ...featureEntries,
  by: v.optional(fields.text),
  times: v.optional(v.array(fields.nonNegative, "a list of times")),
  reference: v.optional(
    v.custom<NonNullable<DescribeOptions["reference"]>>(
      (given) =>
        isRecord(given) &&
        Object.values(given).every((level) => ["string", "number", "boolean"].includes(typeof level)),
      'a level for each of some columns, as in { arm: "placebo" }',
    ),
  ),
  strata: v.optional(v.union([fields.text, v.array(fields.text)], "a column's name, or a list of them")),
};

/** Reads a study back in words, raises every doubt that needs no fit, and gives the usual first figures. */
export async function describeData<Row extends object>(
  rows: Table | readonly Row[],
  options: ForRows<DescribeOptions, Row> | ForRows<AllEnded<DescribeOptions>, Row>,
): Promise<DataDescription> {
  const {
    by,
    times: given,
    reference = {},
    strata: stratifying = [],
    features,
    exclude,
    categorical,
    ...outcome
  } = parseOptions("describeData", entries, options);
  const strata = [stratifying].flat();
  const columns = {
    features,
    exclude: [...(exclude ?? []), ...strata],
    categorical: [...(categorical ?? []), ...Object.keys(reference)],
  };
  const dataset = asRecorded(readDataset(rows, { roles: outcome }, columns));
  const { data, encoding, warnings } = addFeatures(dataset, range(dataset.cases.rows.length), columns, {
    by,
    strata,
  });
  const division = by === undefined ? undefined : divisionOf(dataset.table.column(by));
  const cohort = {
    ...cohortOf(data, dataset),
    groups: division && gather(division.groups, dataset.cases.rows),
    strata: readStrata(dataset, strata, { by, features, reference: Object.keys(reference) }),
  };
  const members = groupRows(cohort.groups ?? []);
  const parts = division?.names.map((name, k) => ({
    name,
    some: selectCohort(cohort, members.get(k) ?? []),
  }));
  const until = commonEnd(parts?.map(({ some }) => some) ?? [cohort]);
  const times = given ?? roundTimes(cohort);
  const curves = await Promise.all(
    [{ name: "all", some: cohort }, ...(parts ?? [])].map(async ({ name, some }) => ({
      cohort: some,
      figures: {
        ...describeGroup(name, some, times, until),
        weibull: some.competed ? null : await weibullOf(atRiskRows(some)),
      },
    })),
  );
  const [overall, ...groups] = curves.map(({ figures }) => figures);
  const notes = notesOnCurves(curves, dataset.blueprint.roles);
  const strataNames = strata.map((name) => dataset.table.column(name).name);
  if (cohort.strata)
    notes.push(
      `Tests and hazard ratios compare cases only within the same ${listed(strataNames.map(quoted))}. The curves pool the strata.`,
    );
  const words = ownWordsOf(dataset);
  const unit = unitOf({ ...words, outcome });
  return {
    reading: readBack(dataset.study, encoding),
    outcome: dataset.blueprint.roles,
    ...words,
    ...(unit && { unit }),
    ...(by !== undefined && { by: dataset.table.column(by).name }),
    ...(cohort.strata && { strata: strataNames }),
    overall,
    groups: parts ? groups : [overall],
    ...testsOf(atRiskRows(cohort), groups.length, notes),
    hazardRatios: ratiosOf(
      cohort,
      withReferences(encoding, reference, dataset, cohort, notes),
      dataset,
      notes,
    ),
    notes,
    warnings: warnings.filter(({ code }) => code !== "no-features"),
    doubts: warnings.filter(isDoubt),
  };
}

function testsOf(
  cohort: StratifiedRows,
  groups: number,
  notes: string[],
): Pick<DataDescription, "logRank" | "gray"> {
  if (groups < 2) return { logRank: null };
  const logRank = logRankOf(cohort, groups);
  if (!logRank) {
    notes.push(
      `The groups are not tested: no event came while two of them were at risk${cohort.strata ? " in one stratum" : ""}.`,
    );
    return { logRank };
  }
  if (!cohort.competed) return { logRank };
  const isPlain = !cohort.isRobust && !cohort.entry?.some((entry) => entry > 0);
  const gray = isPlain && grayTestOf(cohort, groups);
  if (gray) return { logRank, gray };
  const reason = isPlain
    ? "cannot be had from so few cases"
    : "takes no weights, clusters, delayed entry or histories";
  notes.push(`The curves themselves are not tested: Gray's test ${reason}.`);
  return { logRank };
}

function ratiosOf(
  cohort: StratifiedRows,
  encoding: Encoding,
  dataset: Dataset,
  notes: string[],
): HazardRatio[] {
  const { features } = withFeatures(dataset, encodeWithNotes(encoding, dataset.table));
  const percentages = percentageColumns(encoding, dataset.table);
  const terms = termsOf(encoding).map((term) =>
    term.level === undefined && percentages.includes(term.column)
      ? { ...term, per: "percentage point" as const }
      : term,
  );
  const ratios = hazardRatiosOf(atRiskRows({ ...cohort, features }), terms, notes);
  notes.push(...narrowRangeNotes(ratios, encoding));
  return ratios;
}
