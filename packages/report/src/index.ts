export type { StudyMeasure } from "./plots/study.ts";
export { curvePlot, evaluationReport, fitReport, studyPlot } from "./reports.ts";
export type {
  Evaluation,
  ExampleCurve,
  FitSummary,
  GroupSummary,
  HeldOutScores,
  Incidence,
  RemainingLife,
  Scores,
  StackSummary,
} from "./results.ts";
