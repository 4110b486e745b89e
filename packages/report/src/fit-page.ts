import { counted, listed, percent, quoted, rounded } from "@tcsurv/core/support";
import type { ColumnEncoding, LeftOut } from "@tcsurv/table";
import {
  type Content,
  figure,
  html,
  page,
  panels,
  paragraph,
  promiseFooter,
  section,
  table,
} from "./html.ts";
import { effectPlot } from "./plots/explanation.ts";
import { curvesPlot, spreadPlot } from "./plots/fit.ts";
import { calibrationSection, driftSection, incidenceSection, remainingSection } from "./promise-sections.ts";
import type { ExampleCurve, FitSummary } from "./results.ts";
import { scoreSections } from "./score-sections.ts";
import {
  boundSentences,
  dataSentence,
  elapsedUnit,
  notCauses,
  promiseSentence,
  stackRows,
  timeUnit,
} from "./wording.ts";

export function fitPage(summary: FitSummary, examples: readonly ExampleCurve[]): string {
  const { warnings, competing } = summary;
  return page(
    "tcsurv fit report",
    promiseSentence(summary),
    warnings,
    section(
      "The bounds",
      paragraph(...boundSentences(summary)),
      figure(
        (width) => spreadPlot(summary, width),
        "Pick a time and read off the share of rows that are promised at least that long. A wide spread means that the features tell cases apart.",
      ),
      examples.length > 0 &&
        figure(
          (width) =>
            curvesPlot(
              examples,
              timeUnit(summary),
              width,
              competing && "Chance that the event has not happened",
            ),
          "Each line is one row's estimated chance of lasting, and its dot is the row's bound. The promise is about the dots; the curves carry no guarantee.",
        ),
    ),
    effectSection(summary),
    remainingSection(summary),
    incidenceSection(summary),
    driftSection(summary),
    summary.scores &&
      scoreSections(
        summary.scores,
        elapsedUnit(summary),
        "Each row is scored by curves that were fitted without it.",
      ),
    calibrationSection(summary),
    section(
      "The learners",
      paragraph(
        "Each curve is a weighted mean of its learners. Risk is the loss on held-out rows: lower is better.",
      ),
      html`<h3>Survival: how long cases last</h3>${table(stackRows(summary.survival))}`,
      html`<h3>Censoring: how long cases stay observed</h3>${table(stackRows(summary.censoring))}`,
      competing && html`<h3>Competing events: how long cases escape them</h3>${table(stackRows(competing))}`,
    ),
    section(
      "The data",
      paragraph(...(summary.reading ?? []), dataSentence(summary)),
      table(columnRows(summary), true),
    ),
    section("Settings", table(settingRows(summary), true)),
    promiseFooter,
  );
}

function effectSection(summary: FitSummary): Content {
  const { effects = [] } = summary;
  const bounds = effects.flatMap((effect) => effect.bounds);
  const reach = [Math.min(...bounds), Math.max(...bounds)];
  return (
    effects.length > 0 &&
    section(
      "What moves the bound?",
      panels(
        effects.map((effect) => effectPlot(effect, reach, elapsedUnit(summary), 350)),
        `A typical case's bound as one column changes and the others stay, for the columns that move it most. ${notCauses}`,
      ),
    )
  );
}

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
  return `a category: ${listed(column.levels.map(quoted))}${pooled}${gaps}`;
}

function columnRows({ outcome, columns, leftOut }: FitSummary): string[][] {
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

function settingRows({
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
