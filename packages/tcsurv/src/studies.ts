export { type StudyMeasure, studyPlot } from "@tcsurv/report";
export * from "@tcsurv/studies";
