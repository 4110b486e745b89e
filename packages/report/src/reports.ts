import type { DataDescription } from "@tcsurv/describe";
import type { Study } from "@tcsurv/studies";
import type { Row } from "@tcsurv/table";
import type { Comparison } from "./comparison.ts";
import type { Backtest, Forecast } from "./outlook.ts";
import type { StudyMeasure } from "./plots/study.ts";
import type { Evaluation, ExampleCurve, Explanation, FitSummary } from "./results.ts";

// Plot is slow to load, so it is imported only when something is drawn.

/** What every report takes. */
export interface ReportOptions {
  /** The name of the file that the report is about, to show at its top. */
  readonly source?: string;
}

/** One HTML file on a fit, with the curves of any example rows. It needs no network. */
export async function fitReport(
  summary: FitSummary,
  examples: readonly ExampleCurve[] = [],
  { source }: ReportOptions = {},
): Promise<string> {
  return (await import("./pages/fit.ts")).fitPage(summary, examples, source);
}

/** One HTML file on a model's held-out scores. It needs no network. */
export function evaluationReport(evaluation: Evaluation, options: ReportOptions): Promise<string>;
/** Apart, so that it can be a callback of map(). */
export function evaluationReport(evaluation: Evaluation): Promise<string>;
export async function evaluationReport(
  evaluation: Evaluation,
  { source }: ReportOptions = {},
): Promise<string> {
  return (await import("./pages/evaluation.ts")).evaluationPage(evaluation, source);
}

/** One HTML file on a study as it was understood, with its curves and first figures. It needs no network. */
export async function descriptionReport(
  description: DataDescription,
  { source }: ReportOptions = {},
): Promise<string> {
  return (await import("./pages/description.ts")).descriptionPage(description, source);
}

/** One HTML file on a forecast. `nameOf` gives a case's name from its row's index. It needs no network. */
export async function forecastReport(
  forecast: Forecast,
  nameOf: (row: number) => string = (row) => `row ${row + 1}`,
  { source }: ReportOptions = {},
): Promise<string> {
  return (await import("./pages/outlook.ts")).forecastPage(forecast, nameOf, source);
}

/** One HTML file on a back-test. It needs no network. */
export async function backtestReport(backtest: Backtest, { source }: ReportOptions = {}): Promise<string> {
  return (await import("./pages/outlook.ts")).backtestPage(backtest, source);
}

/** One HTML file on what `compare` found. It needs no network. */
export async function comparisonReport(
  comparison: Comparison,
  { source }: ReportOptions = {},
): Promise<string> {
  return (await import("./pages/comparison.ts")).comparisonPage(comparison, source);
}

/** An SVG of up to nine survival curves with their bounds. */
export async function curvePlot(
  examples: readonly ExampleCurve[],
  { unit = "time", width = 720 }: { unit?: string; width?: number } = {},
): Promise<string> {
  return (await import("./plots/fit.ts")).curvesPlot(examples, unit, width);
}

/** One HTML file with a waterfall for each explanation. `rows` are those explained, whose values it then shows. */
export async function explanationReport(
  summary: FitSummary,
  explanations: readonly Explanation[],
  rows: readonly Row[] = [],
  { source }: ReportOptions = {},
): Promise<string> {
  return (await import("./pages/explanation.ts")).explanationPage(summary, explanations, rows, source);
}

/** An SVG of the steps from the baseline to one row's bound or risk. */
export async function explanationPlot(
  explanation: Explanation,
  { row = {}, unit = "time", width = 720 }: { row?: Row; unit?: string; width?: number } = {},
): Promise<string> {
  return (await import("./plots/explanation.ts")).waterfallPlot(explanation, row, unit, width);
}

/** An SVG of one measure for every cell of a study. In the "paper" layout, the share is drawn against n, and the others as box plots. */
export async function studyPlot(
  study: Study<string>,
  measure: StudyMeasure,
  options: { readonly layout?: "list" | "paper" } = {},
): Promise<string> {
  if (options.layout === "paper") return (await import("./plots/study-panels.ts")).panelsPlot(study, measure);
  return (await import("./plots/study.ts")).measurePlot(study, measure);
}
