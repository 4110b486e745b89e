export type { CandidateScores, Comparison, PairedScore } from "./comparison.ts";
export type {
  Backtest,
  BacktestCut,
  Forecast,
  ForecastCase,
} from "./outlook.ts";
export type { BacktestCoverage, ForecastTotal, Outturn } from "./outturn.ts";
export type { StudyMeasure } from "./plots/study.ts";
export {
  backtestReport,
  comparisonReport,
  curvePlot,
  descriptionReport,
  evaluationReport,
  explanationPlot,
  explanationReport,
  fitReport,
  forecastReport,
  type ReportOptions,
  studyPlot,
} from "./reports.ts";
export type {
  Coefficient,
  ColumnEffect,
  Drift,
  Evaluation,
  ExampleCurve,
  Explanation,
  FitSummary,
  GroupSummary,
  HeldOutScores,
  Incidence,
  RemainingLife,
  RiskEquation,
  Scores,
  StackSummary,
  Verdict,
} from "./results.ts";
