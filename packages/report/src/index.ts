export type { StudyMeasure } from "./plots/study.ts";
export {
  curvePlot,
  evaluationReport,
  explanationPlot,
  explanationReport,
  fitReport,
  studyPlot,
} from "./reports.ts";
export type {
  ColumnEffect,
  Evaluation,
  ExampleCurve,
  Explanation,
  FitSummary,
  GroupSummary,
  HeldOutScores,
  Incidence,
  RemainingLife,
  Scores,
  StackSummary,
} from "./results.ts";
