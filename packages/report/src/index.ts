export type { StudyMeasure } from "./plots/study.ts";
export {
  curvePlot,
  descriptionReport,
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
