import { kaplanMeier, type RunOptions, selectRows, type Warning } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { eventCount } from "@tcsurv/core/data";
import { listed, percent, quantile, quoted, runEntries } from "@tcsurv/core/support";
import { coverage, permutationImportance } from "@tcsurv/metrics";
import type { Evaluation, FitSummary } from "@tcsurv/report";
import type { OutcomeOptions, Rows } from "@tcsurv/table";
import {
  type ColumnTable,
  encodeAndWarn,
  featureNames,
  keyOf,
  outcomeEntries,
  readOutcomes,
  tableOf,
} from "@tcsurv/table/internal";
import * as v from "valibot";
import { evenSample } from "../fit/summary.ts";
import type { TcsurvModel } from "../model/model.ts";
import { scoresOf, scoringTimes } from "./scores.ts";
import { divideBy, divideInThirds } from "./subgroups.ts";

/** The outcome's columns are those of the fit, unless they are named again here. */
export interface EvaluateOptions extends Partial<Omit<OutcomeOptions, "censoringTime">>, RunOptions {
  /** The time for the AUC and for calibration. By default the median observed time. */
  readonly at?: number;
  /** Columns to give coverage by; they need not be features. By default the bound itself and the ten most important features. */
  readonly by?: readonly string[];
}

const { censoringTime: _, ...columnEntries } = outcomeEntries;
const entries = {
  ...columnEntries,
  event: v.optional(fields.text),
  at: v.optional(fields.nonNegative),
  by: v.optional(v.array(fields.text, "a list of column names")),
  ...runEntries,
};

/** Importance is measured on this many rows, so that its cost depends on the columns alone. */
const importanceRows = 3000;

/** Scores a model on rows that it was not fitted on. */
export async function evaluate(
  model: TcsurvModel,
  rows: Rows,
  options: EvaluateOptions = {},
): Promise<Evaluation> {
  const {
    at: givenTime,
    by,
    signal,
    onProgress,
    executor,
    ...named
  } = parseOptions("evaluate", entries, options);
  const { summary, curves } = model;
  const whole = tableOf(rows);
  const warnings: Warning[] = [...whole.warnings];
  const outcome = outcomeFor(summary, named, whole, warnings);
  const { table, data: outcomes, warnings: outcomeWarnings } = readOutcomes(whole, outcome);
  const { features, warnings: gaps } = encodeAndWarn(summary.columns, table);
  const data = { ...outcomes, features };

  const times = scoringTimes(data, summary.followUp);
  const at = givenTime ?? Math.min(summary.followUp, quantile(data.time.toSorted(), 0.5));
  const importance = permutationImportance(
    selectRows(data, evenSample(table.length, importanceRows)),
    curves.survival,
    {
      times,
      columns: summary.columns.flatMap((column) => featureNames(column).map(() => column.name)),
      seed: summary.seed,
    },
  );
  const isCategory = (name: string): boolean =>
    summary.columns.some((column) => column.kind === "category" && keyOf(column.name) === keyOf(name));
  const divisions = (by ?? importance.slice(0, 10).map(({ column }) => column)).map((name) =>
    divideBy(table, name, isCategory(name)),
  );
  if (!by) divisions.unshift(divideInThirds("(bound)", model.lowerBound(table)));
  const { subgroups, ...overall } = await coverage(data, curves, {
    by: divisions,
    signal,
    onProgress,
    executor,
  });

  const evaluation = {
    promise: summary.promise,
    outcome,
    rows: table.length,
    events: eventCount(data),
    coverage: overall,
    subgroups: divisions.flatMap(({ column, order }) =>
      order.flatMap(
        (level) => subgroups.find((group) => group.column === column && group.level === level) ?? [],
      ),
    ),
    times,
    at,
    model: scoresOf(data, curves.survival, times, at),
    kaplanMeier: scoresOf(data, await kaplanMeier().fit(data), times, at),
    importance,
  };
  const leaks = summary.warnings.filter(({ code }) => code === "leak");
  return {
    ...evaluation,
    warnings: [...leaks, ...verdicts(evaluation, summary), ...warnings, ...outcomeWarnings, ...gaps],
  };
}

function outcomeFor(
  { outcome }: FitSummary,
  named: Partial<OutcomeOptions>,
  table: ColumnTable,
  warnings: Warning[],
): OutcomeOptions {
  const given = Object.fromEntries(Object.entries(named).filter(([, value]) => value !== undefined));
  const { time, start, end, dateOrder, event, eventValue } = outcome;
  const saved: Record<string, unknown> = {
    ...((named.time ?? named.start ?? named.end) ? {} : { time, start, end, dateOrder }),
    ...(named.event ? {} : { eventValue }),
  };
  for (const role of ["weights", "cluster"] as const) {
    const name = outcome[role];
    if (name === undefined || named[role] !== undefined) continue;
    if (table.names.some((other) => keyOf(other) === keyOf(name))) saved[role] = name;
    else
      warnings.push({
        code: "column-absent",
        message: `The fit took \`${role}\` from column ${quoted(name)}. These rows lack it, and were scored without.`,
      });
  }
  return { event, ...saved, ...given };
}

function verdicts(
  { rows, events, coverage: overall, subgroups, promise }: Omit<Evaluation, "warnings">,
  summary: FitSummary,
): Warning[] {
  const target = 1 - promise.alpha;
  const warnings: Warning[] = [];
  if (rows === summary.rows && events === summary.events) {
    warnings.push({
      code: "not-held-out",
      message:
        "These look like the rows that the model was fitted on, so the scores flatter it. Evaluate on other rows.",
    });
  }
  if (overall.interval[1] < target) {
    const message = `Coverage on these rows is clearly below the promised ${percent(target)}. They may differ from those of the fit; fit again on rows like them.`;
    warnings.push({ code: "low-coverage", message });
  }
  const low = subgroups
    .filter(({ interval }) => interval[1] < target)
    .map(({ column, level }) => quoted(`${column}: ${level}`));
  if (low.length > 0) {
    const message = `Coverage is below ${percent(target)} for ${listed(low)}. The promise is for all rows together; to make it for one group, fit on that group.`;
    warnings.push({ code: "low-subgroup-coverage", message });
  }
  return warnings;
}
