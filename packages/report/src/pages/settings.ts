import { counted, listed, looseRange, percent, quoted } from "@tcsurv/core/support";
import type { ColumnEncoding, LeftOut, OutcomeOptions } from "@tcsurv/dataset";
import { conditionWords, inNaturalOrder, type Role, roleList, spelledLevel } from "@tcsurv/dataset/internal";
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
      (column.kind === "flag" ? "yes or no" : `a number, within ${looseRange(column.min, column.max)}`) + gaps
    );
  const pooled = column.pooled.length > 0 ? `; ${counted(column.pooled.length, "rare level")} pooled` : "";
  return `a category: ${listed(inNaturalOrder(column.levels).map((level) => quoted(spelledLevel(column, level))))}${pooled}${gaps}`;
}

/** Those of the fit's roles that a report tells of, each with what it is called and its value. */
function reportedRoles(outcome: OutcomeOptions, isWanted: (role: Role) => boolean): string[][] {
  return roleList.flatMap(([name, role]) => {
    const value = outcome[name];
    if (!role.reported || !isWanted(role) || [undefined, "", false].includes(value as string)) return [];
    const values = name === "where" ? conditionWords(outcome.where ?? {}) : [value].flat().map(String);
    return [[role.reported, role.takes === "switch" ? "yes" : listed(values)]];
  });
}

const takesColumn = ({ takes }: Role): boolean => takes === "column" || takes === "columnOrValue";

export function columnRows({ outcome, columns, leftOut }: FitSummary): string[][] {
  return [
    ["column", "read as"],
    ...reportedRoles(outcome, takesColumn).map((row) => row.toReversed()),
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
    ["dropout hazard", String(promise.dropoutHazard ?? 1)],
    [
      "calibration",
      method === "crossFit" && trainingRows === rows
        ? "cross-fitted"
        : `on a separate ${percent(calibrationRows / rows, 0)} of the rows`,
    ],
    ...reportedRoles(outcome, (role) => !takesColumn(role)),
    ["seed", String(seed)],
  ];
}
