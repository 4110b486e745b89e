import { isDoubt, shortened } from "@tcsurv/core/support";
import type { DataDescription } from "@tcsurv/describe";
import type { Backtest, Evaluation, FitSummary, Forecast } from "@tcsurv/report";
import {
  backtestHeadline,
  backtestRows,
  backtestSentences,
  boundSentences,
  bracketSentence,
  caseRows,
  chanceTable,
  checkSentences,
  coefficientSentences,
  coefficientTables,
  dataSentence,
  dCalibrationSentence,
  dropoutAlert,
  dropoutSentences,
  equationWords,
  estimateSentence,
  evaluationHeadline,
  fixed,
  forecastHeadline,
  forecastRows,
  forecastSentences,
  givenCurveSentences,
  groupCoverageRows,
  groupCurveRows,
  hazardTable,
  heldOutSentences,
  incidenceSentences,
  landmarkRows,
  lifeTable,
  type NamedCase,
  netBenefitRows,
  notForComparing,
  promiseSentence,
  proportionalSentences,
  qualitySentence,
  scoreRows,
  sinceRows,
  stackRows,
  subgroupRows,
  type Titled,
  testSentences,
  updateSentences,
  validationRows,
  validationSentences,
  weibullTable,
} from "@tcsurv/report/internal";

/** Shows control characters, and those that reorder text, as escapes, so that data cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(
    /[^\P{Cc}\n\t]|[\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** The first `textColumns` are set to the left, and the rest to the right. */
export function textTable(rows: readonly (readonly string[])[], textColumns = 1): string {
  const shown = rows.map((cells) => cells.map((cell) => printable(cell).replace(/\s+/g, " ")));
  const widths = shown[0].map((_, j) => Math.max(...shown.map((cells) => cells[j].length)));
  return shown
    .map(
      (cells) =>
        `  ${cells.map((cell, j) => (j < textColumns ? cell.padEnd(widths[j]) : cell.padStart(widths[j]))).join("  ")}`,
    )
    .join("\n");
}

const joined = (...paragraphs: string[][]): string =>
  printable(
    paragraphs
      .filter(({ length }) => length > 0)
      .map((lines) => `${lines.join("\n")}\n`)
      .join("\n"),
  );

const doubtLines = ({ warnings }: Pick<FitSummary, "warnings">): string[] =>
  warnings.filter(isDoubt).map(({ message }) => `Doubt: ${message}`);

/** More would not fit on one screen. */
const mostGroupsShown = 6;

function detailsOf(summary: FitSummary): string[][] {
  const { competing, scores, groups } = summary;
  return [
    [dataSentence(summary), estimateSentence(summary), ...incidenceSentences(summary)],
    groups ? [textTable(groupCoverageRows(summary))] : [],
    ["Survival curve", textTable(stackRows(summary.survival))],
    ["Censoring curve", textTable(stackRows(summary.censoring))],
    competing ? ["Curve of the competing events", textTable(stackRows(competing))] : [],
    scores
      ? [
          "The survival curves, each scored on a row that it did not see",
          textTable(scoreRows(scores, summary)),
          dCalibrationSentence(scores),
        ]
      : [],
  ];
}

/** A fit in plain words, as the command line prints it, and if `verbose` with its learners, scores and coefficients. Of its warnings, only the doubts are included. */
export function summaryText(summary: FitSummary, options: { readonly verbose?: boolean }): string;
/** Apart, so that it can be a callback of map(). */
export function summaryText(summary: FitSummary): string;
export function summaryText(
  summary: FitSummary,
  { verbose = false }: { readonly verbose?: boolean } = {},
): string {
  const details = verbose ? [...detailsOf(summary), ...regressionsOf(summary)] : [];
  return joined(...outlineOf(summary, verbose), ...details, doubtLines(summary));
}

/** The same with its regressions, which is what a saved model is mostly opened for. */
export function savedModelText(summary: FitSummary, verbose = false): string {
  if (verbose) return summaryText(summary, { verbose });
  return joined(...outlineOf(summary, verbose), ...regressionsOf(summary), doubtLines(summary));
}

function outlineOf(summary: FitSummary, verbose: boolean): string[][] {
  const { reading = [dataSentence(summary)], groups, scores, outcome } = summary;
  const byGroup =
    groups && (verbose || groups.length <= mostGroupsShown) ? [textTable(groupCurveRows(summary))] : [];
  return [
    [...reading],
    updateSentences(summary),
    givenCurveSentences(summary),
    [
      promiseSentence(summary),
      ...boundSentences(summary),
      ...byGroup,
      ...(groups ? [notForComparing(outcome.groups ?? "")] : []),
    ],
    verbose ? dropoutSentences(summary) : dropoutAlert(summary),
    scores ? [qualitySentence(scores)] : [],
  ];
}

function regressionsOf(summary: FitSummary): string[][] {
  const equation = equationWords(summary);
  return [
    ...coefficientTables(summary).map(titled),
    coefficientSentences(summary),
    ...(equation
      ? [
          [equation.lead, ...equation.formulas.map((line) => `  ${line}`)],
          equation.baseline ? [textTable(equation.baseline, 0)] : [],
          equation.remarks,
        ]
      : []),
  ];
}

function validationOf(evaluation: Evaluation): string[][] {
  const { validation } = evaluation;
  if (!validation) return [];
  const lead = validationSentences(validation, evaluation);
  if (validation.observed.estimate === null) return [[...lead, ...validation.notes]];
  return [
    lead,
    [textTable(validationRows(validation))],
    [textTable(netBenefitRows(validation))],
    [...validation.notes],
  ];
}

export function evaluationText(evaluation: Evaluation): string {
  if (evaluation.since)
    return joined(
      [evaluationHeadline(evaluation), ...heldOutSentences(evaluation)],
      [textTable(sinceRows(evaluation))],
      ...validationOf(evaluation),
      doubtLines(evaluation),
    );
  const importance = evaluation.importance
    .slice(0, 10)
    .map(({ column, increase }) => [shortened(column), fixed(increase, 4)]);
  return joined(
    [evaluationHeadline(evaluation), ...heldOutSentences(evaluation), qualitySentence(evaluation)],
    ...validationOf(evaluation),
    [bracketSentence(evaluation), ...checkSentences(evaluation)],
    evaluation.landmarks?.length ? [textTable(landmarkRows(evaluation))] : [],
    [textTable(scoreRows(evaluation, evaluation)), dCalibrationSentence(evaluation)],
    evaluation.subgroups.length > 0 ? [textTable(subgroupRows(evaluation))] : [],
    importance.length > 0
      ? [textTable([["column", "rise in Brier score when shuffled"], ...importance])]
      : [],
    doubtLines(evaluation),
  );
}

const titled = ({ title, rows }: Titled): string[] => (rows.length > 1 ? [title, textTable(rows)] : []);

export function descriptionText(description: DataDescription, verbose = false): string {
  return joined(
    [...description.reading],
    titled(lifeTable(description)),
    titled(chanceTable(description)),
    testSentences(description),
    [...titled(hazardTable(description)), ...proportionalSentences(description)],
    titled(weibullTable(description, verbose)),
    [...description.notes],
    doubtLines(description),
  );
}

export function forecastText(forecast: Omit<Forecast, "cases">, listed: readonly NamedCase[] = []): string {
  return joined(
    [forecastHeadline(forecast)],
    forecast.totals.length > 1 ? [textTable(forecastRows(forecast))] : [],
    listed.length > 0 ? [textTable(caseRows(forecast, listed))] : [],
    forecastSentences(forecast),
    doubtLines(forecast),
  );
}

export function backtestText(backtest: Backtest): string {
  return joined(
    [backtestHeadline(backtest), ...backtestSentences(backtest)],
    backtest.cuts.length > 0 ? [textTable(backtestRows(backtest))] : [],
    doubtLines(backtest),
  );
}
