import { fields, parseOptions } from "@tcsurv/core/contracts";
import { gather, groupRows, range } from "@tcsurv/core/numerics";
import { counted, greatest, isDoubt, listed, quoted, rounded } from "@tcsurv/core/support";
import type { AllEnded, ColumnOptions, ForRows, OutcomeOptions, Table } from "@tcsurv/dataset";
import {
  addFeatures,
  asRecorded,
  divisionOf,
  featureEntries,
  outcomeEntries,
  ownWordsOf,
  readBack,
  readDataset,
  termsOf,
  unitOf,
} from "@tcsurv/dataset/internal";
import * as v from "valibot";
import { atRiskRows, cohortOf, type StudyRows, selectCohort } from "./cohort.ts";
import { describeGroup, roundTimes } from "./group.ts";
import { hazardRatiosOf } from "./hazard-ratios.ts";
import { logRankOf } from "./log-rank.ts";
import type { DataDescription, GroupDescription } from "./results.ts";
import { weibullOf } from "./weibull.ts";

export interface DescribeOptions extends ColumnOptions {
  /** Describe each value of this column too, and test whether they differ. */
  readonly by?: string;
  /** When to read the curves. By default a few round times. */
  readonly times?: readonly number[];
}

const entries = {
  ...outcomeEntries,
  ...featureEntries,
  by: v.optional(fields.text),
  times: v.optional(v.array(fields.nonNegative, "a list of times")),
};

/** Reads a study back in words, raises every doubt that needs no fit, and gives the usual first figures. */
export async function describeData<Row extends object>(
  rows: Table | readonly Row[],
  options: ForRows<DescribeOptions, Row> | ForRows<AllEnded<DescribeOptions>, Row>,
): Promise<DataDescription> {
  const {
    by,
    times: given,
    features,
    exclude,
    categorical,
    ...outcome
  } = parseOptions("describeData", entries, options);
  const columns = { features, exclude, categorical };
  const dataset = asRecorded(readDataset(rows, { roles: outcome }, columns));
  const { data, encoding, warnings } = addFeatures(dataset, range(dataset.cases.rows.length), columns);
  const division = by === undefined ? undefined : divisionOf(dataset.table.column(by));
  const cohort = {
    ...cohortOf(data, dataset),
    groups: division && gather(division.groups, dataset.cases.rows),
  };
  const until = greatest(cohort.time);
  const times = given ?? roundTimes(cohort);
  const describe = async (name: string, some: StudyRows): Promise<GroupDescription> => ({
    ...describeGroup(name, some, times, until),
    weibull: some.competed ? null : await weibullOf(atRiskRows(some)),
  });
  const overall = await describe("all", cohort);
  const members = groupRows(cohort.groups ?? []);
  const groups = division
    ? await Promise.all(
        division.names.map((name, k) => describe(name, selectCohort(cohort, members.get(k) ?? []))),
      )
    : [overall];
  const notes = notesOn(cohort, [...new Set([overall, ...groups])], dataset.blueprint.roles);
  const words = ownWordsOf(dataset);
  const unit = unitOf({ ...words, outcome });
  return {
    reading: readBack(dataset.study, encoding),
    outcome: dataset.blueprint.roles,
    ...words,
    ...(unit && { unit }),
    ...(by !== undefined && { by: dataset.table.column(by).name }),
    overall,
    groups,
    logRank: groups.length > 1 ? logRankOf(atRiskRows(cohort), groups.length) : null,
    hazardRatios: hazardRatiosOf(atRiskRows(cohort), termsOf(encoding), notes),
    notes,
    warnings: warnings.filter(({ code }) => code !== "no-features"),
    doubts: warnings.filter(isDoubt),
  };
}

function notesOn(
  { competed, entry }: StudyRows,
  groups: readonly GroupDescription[],
  options: OutcomeOptions,
): string[] {
  const lacking = groups.filter(({ weibull }) => !weibull).map(({ name }) => quoted(name));
  const [{ curve, events }] = groups;
  const thin = curve.find(
    ({ atRisk }, k) =>
      k > 0 && atRisk < 10 && curve.slice(k).some((later) => later.atRisk >= 3 * atRisk + 10),
  );
  const notes: [unknown, string][] = [
    [
      competed,
      "With competing events the curve is the event's incidence, and there is no restricted mean or Weibull fit. The log-rank test and the hazard ratios compare its rate among the cases that are still running.",
    ],
    [
      !competed && lacking.length > 0,
      `There is no Weibull fit for ${listed(lacking)}: it takes events at two times or more, none at time 0, and a likelihood with a maximum.`,
    ],
    [
      entry && events > 0 && thin,
      `Only ${counted(thin?.atRisk ?? 0, "case")} had entered and not left at time ${rounded(thin?.time ?? 0)}, and the whole curve after it rests on so few. It is steadier if every earlier entry is moved up to a time when many had entered.`,
    ],
    [
      options.lastWell ?? options.checkedEvery,
      "These figures go by the times at which events were found, which is later than they happened.",
    ],
  ];
  return notes.flatMap(([applies, note]) => (applies ? note : []));
}
