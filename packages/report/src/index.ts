export type { StudyMeasure } from "./plots/study.ts";
export { curvePlot, evaluationReport, fitReport, studyPlot } from "./reports.ts";
export type { Evaluation, ExampleCurve, FitSummary, HeldOutScores, Scores, StackSummary } from "./results.ts";
