import { counted, listed, percent, quoted, rounded } from "@tcsurv/core/support";
import type { ColumnEncoding, LeftOut } from "@tcsurv/dataset";
import { inNaturalOrder, spelledLevel } from "@tcsurv/dataset/internal";
import type { FitSummary } from "../results.ts";

// The tables of how a fit read its file, and of its settings.

const reasons: Record<LeftOut["reason"], string> = {
  empty: "empty",
  constant: "constant",
  identifier: "an identifier",
  text: "free text",
  date: "dates",
  unnamed: "it has no name",
};

function howRead(column: ColumnEncoding): string {
  const gaps = column.marksMissing ? "; gaps imputed and marked" : "";
  if (column.kind !== "category")
    return (
      (column.kind === "flag" ? "yes or no" : `a number, ${rounded(column.min)} to ${rounded(column.max)}`) +
      gaps
    );
  const pooled = column.pooled.length > 0 ? `; ${counted(column.pooled.length, "rare level")} pooled` : "";
  return `a category: ${listed(inNaturalOrder(column.levels).map((level) => quoted(spelledLevel(column, level))))}${pooled}${gaps}`;
}

export function columnRows({ outcome, columns, leftOut }: FitSummary): string[][] {
  const marks =
    outcome.eventValue === undefined ? "" : `, marked by ${listed([outcome.eventValue].flat().map(String))}`;
  const roles = [
    [outcome.time, "the time"],
    [outcome.start, "the start"],
    [outcome.end, "the end"],
    [outcome.lastSeen, "when a row with no end was last seen"],
    [outcome.lastWell, "the last check that found nothing"],
    [outcome.event || undefined, outcome.censoredCount ? "the number of events" : `the event${marks}`],
    [outcome.censoredCount, "the number of censored cases"],
    [outcome.visit, "the time of each visit"],
    [
      outcome.competing && outcome.event,
      `competing events, marked by ${listed((outcome.competing ?? []).map(String))}`,
    ],
    [outcome.entry, "the entry"],
    [outcome.subject, "subjects, each with a history"],
    [outcome.groups, "groups, each with its own promise"],
    [outcome.weights, "case weights"],
    [outcome.count, "the number of cases"],
    [outcome.cluster, "clusters"],
    [outcome.censoringTime, "the censoring time"],
    ...Object.entries(outcome.where ?? {}).map(([key, values]) => [
      key,
      `only rows with ${listed([values].flat().map(String))}`,
    ]),
  ];
  return [
    ["column", "read as"],
    ...roles.filter((role): role is string[] => role[0] !== undefined),
    ...columns.map((column) => [column.name, howRead(column)]),
    ...leftOut.map(({ name, reason }) => [name, `left out: ${reasons[reason]}`]),
  ];
}

export function settingRows({
  promise,
  seed,
  rows,
  trainingRows,
  calibrationRows,
  method,
  outcome,
}: FitSummary): string[][] {
  return [
    ["setting", "value"],
    ["guarantee", promise.guarantee],
    ["alpha", String(promise.alpha)],
    ["beta", String(promise.beta)],
    ["rule", promise.rule],
    ["censoring floor", String(promise.censoringFloor)],
    ["largest τ", String(promise.maxTau ?? 1)],
    [
      "calibration",
      method === "crossFit" && trainingRows === rows
        ? "cross-fitted"
        : `on a separate ${percent(calibrationRows / rows, 0)} of the rows`,
    ],
    ...(outcome.studyEnd === undefined ? [] : [["study end", String(outcome.studyEnd)]]),
    ...(outcome.checkedEvery ? [["checked every", String(outcome.checkedEvery)]] : []),
    ...(outcome.missing ? [["also missing", listed(outcome.missing.map(String))]] : []),
    ["seed", String(seed)],
  ];
}
