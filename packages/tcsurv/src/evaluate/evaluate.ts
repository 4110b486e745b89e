import type { RunOptions, Warning } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { range } from "@tcsurv/core/numerics";
import {
  type CaseData,
  counted,
  greatest,
  isDoubt,
  listed,
  quoted,
  refuseDoubts,
  runEntries,
  subsample,
} from "@tcsurv/core/support";
import type { ForRows, Table } from "@tcsurv/dataset";
import {
  type ColumnTable,
  caseCount,
  checkUnit,
  type Dataset,
  encodeAndWarn,
  encodeWithNotes,
  featureNames,
  outcomeEntries,
  ownWordsOf,
  readDataset,
  tableOf,
  withFeatures,
} from "@tcsurv/dataset/internal";
import type { Evaluation } from "@tcsurv/report";
import type { Library } from "@tcsurv/stacking";
import type { OutcomeOptions, Rows } from "@tcsurv/table";
import * as v from "valibot";
import { dropoutsAlike } from "../judge/dropouts.ts";
import { stateOf, type TcsurvModel } from "../model/model.ts";
import { featuresIn, laterStudy, withDateOrder } from "../state/later-file.ts";
import { Mismatch } from "../state/mismatch.ts";
import { givenCurvesEnd, type ModelState } from "../state/state.ts";
import { evaluationOfAll } from "./all-rows.ts";
import { isLaterExport } from "./own-rows.ts";
import { evaluationSince } from "./since.ts";

/** The outcome's columns are those of the fit, unless they are named again here. */
export interface EvaluateOptions extends Partial<Omit<OutcomeOptions, "censoringTime">>, RunOptions {
  /** Validate the risk of the event by this time, counted from any entry. Without it, only the AUC and calibration are given, at the median observed time. */
  readonly at?: number;
  /** Judge only what happened after this date: the new cases, the running ones' bounds and the count. By default the fit's date, if the file holds the fit's rows and goes on past them. */
  readonly since?: string | number;
  /** Columns to give coverage by; they need not be features. By default the bound itself and the ten most important features. */
  readonly by?: readonly string[];
  /** The learners for these rows' own censoring curve. By default Kaplan–Meier, Cox, a log-normal and a forest. */
  readonly censoring?: Library;
  /** What the Brier scores and the AUC are weighted by. "kaplanMeier" ignores the features, as most other tools do. By default it is "fitted", but a `validation` takes that only where censoring seems to depend on them. */
  readonly censoringWeights?: "fitted" | "kaplanMeier";
  /** Make any doubt an error, the fit's included. @default false */
  readonly strict?: boolean;
}

const { censoringTime: _, ...columnEntries } = outcomeEntries;
const entries = {
  ...columnEntries,
  event: v.optional(fields.text),
  since: outcomeEntries.asOf,
  at: v.optional(fields.nonNegative),
  by: v.optional(v.array(fields.text, "a list of column names")),
  censoring: v.optional(fields.object<Library>()),
  censoringWeights: v.optional(fields.oneOf("fitted", "kaplanMeier")),
  strict: v.optional(fields.flag),
  ...runEntries,
};

/**
 * External validation: scores a model on rows that it was not fitted on. On a later export of its own file, it
 * judges what has happened since.
 */
export function evaluate<Row extends object>(
  model: TcsurvModel,
  rows: Table | readonly Row[],
  options: ForRows<EvaluateOptions, Row> = {},
): Promise<Evaluation> {
  return evaluationOf(model, rows, options, { withImportance: true });
}

/** The same, with the costly importance of the columns left to choice. */
export async function evaluationOf(
  model: TcsurvModel,
  rows: Rows,
  options: EvaluateOptions,
  { withImportance }: { readonly withImportance: boolean },
): Promise<Evaluation> {
  const { at, since, by, censoring, censoringWeights, strict, signal, onProgress, executor, ...named } =
    parseOptions("evaluate", entries, options);
  const file = tableOf(rows);
  const state = stateOf(model);
  const { summary } = model;
  const notes: Warning[] = [...file.warnings];
  const { table: whole, blueprint } = laterStudy(state, file, named, notes);
  const outcome = blueprint.roles;
  const dataset = readDataset(whole, blueprint, featuresIn(state, whole));
  checkUnit(summary.unit, dataset.blueprint.unit);
  const { unit = summary.unit } = ownWordsOf(dataset);
  if (strict) refuseDoubts([...summary.doubts, ...dataset.warnings]);
  const { features, warnings: gaps } = encodeAndWarn(
    withDateOrder(summary.columns, outcome.dateOrder),
    dataset.table,
  );
  gaps.push(...new Mismatch(state).add(dataset.table, outcome).warnings);
  const cases = withFeatures(dataset, features);
  const unread = unreadColumns(state, dataset.table, blueprint.roles.dateOrder);
  const scoring = { at, by, censoring, censoringWeights, signal, onProgress, executor };
  const {
    verdict,
    reasons = [],
    warnings: findings,
    ...results
  } = since !== undefined || (state.takesSurvived && isLaterExport(state, dataset, cases))
    ? await evaluationSince(state, dataset, cases, since, scoring)
    : await evaluationOfAll(model, ...withinCurves(state, dataset, cases, notes), scoring, withImportance);
  // The fit's own file may raise the same doubt again.
  const subjectOf = ({ code, columns, values }: Warning): string => JSON.stringify([code, columns, values]);
  const news = dataset.warnings.filter(
    (warning) => !summary.doubts.map(subjectOf).includes(subjectOf(warning)),
  );
  const warnings = [
    ...summary.doubts,
    ...summary.warnings.filter(({ code }) => code === "small-groups"),
    ...findings,
    ...dropoutsAlike(summary.promise),
    ...notes,
    ...news,
    ...gaps,
  ];
  const allReasons =
    unread.length > 0
      ? [
          ...reasons,
          `${listed(unread.map(quoted))} could be read in hardly any row, so these are not the bounds that the model would give.`,
        ]
      : reasons;
  return {
    verdict: verdict === "held" && unread.length > 0 ? "undecided" : verdict,
    ...(allReasons.length > 0 && { reasons: allReasons }),
    promise: summary.promise,
    ...(summary.interval && { interval: true }),
    outcome: dataset.blueprint.roles,
    ...(unit && { unit }),
    ...(summary.eventName && { eventName: summary.eventName }),
    ...(summary.trend && { trend: summary.trend }),
    ...(summary.timeStep && { timeStep: summary.timeStep }),
    ...results,
    warnings,
    doubts: warnings.filter(isDoubt),
  };
}

/** Given curves say nothing past their last time, so the rows are scored up to it, as they were at the fit. */
function withinCurves(
  state: ModelState,
  dataset: Dataset,
  cases: CaseData,
  notes: Warning[],
): [Dataset, CaseData] {
  const end = givenCurvesEnd(state);
  const { time, event, entry } = cases;
  const isScorable = time.some((y, row) => event[row] && y <= end && (entry?.[row] ?? 0) < end);
  if (!isScorable || greatest(time) <= end) return [dataset, cases];
  const { file, blueprint } = dataset;
  const roles = { ...blueprint.roles, horizon: end };
  const within = readDataset(file, { ...blueprint, roles }, featuresIn(state, file));
  const late = caseCount(dataset.cases) - caseCount(within.cases);
  const leftOut = late > 0 ? `, which leaves out ${counted(late, "case")} that entered later` : "";
  notes.push({
    code: "beyond-follow-up",
    message: `The given curves end at ${end}, so only what happened by then was scored${leftOut}.`,
  });
  const features = encodeWithNotes(withDateOrder(state.encoding, roles.dateOrder), within.table);
  return [within, withFeatures(within, features)];
}

/** Those that are missing or unknown in over nine tenths of the rows. A gap is no fault if most of the fit's rows had one too. */
function unreadColumns(
  { encoding, profile }: ModelState,
  table: ColumnTable,
  dateOrder: OutcomeOptions["dateOrder"],
): string[] {
  const sample = table.select(subsample({}, range(table.length), 2000, "unread").rows);
  let features = 0;
  return withDateOrder(encoding, dateOrder).flatMap((column) => {
    // A column's last feature marks its gaps.
    features += featureNames(column).length;
    const marks = profile[features - 1] ?? [];
    const isOftenMissing = column.marksMissing && marks[Math.floor(marks.length / 2)] > 0;
    let unread = 0;
    encodeWithNotes([column], sample, (_row, _name, code) => {
      if (code === "unseen-level" || (code === "missing" && !isOftenMissing)) unread++;
    });
    return unread > 0.9 * sample.length ? column.name : [];
  });
}
