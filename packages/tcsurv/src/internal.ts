// Shared with the page. Not a stable interface.
export { outsideColumns } from "./fit/given-curves.ts";
export { looksLikeModel } from "./format/looks-like-model.ts";
export { stateOf } from "./model/model.ts";
export { caseCurve, unnamedCurves } from "./output/examples.ts";
export { forecastOutputs } from "./output/forecast-outputs.ts";
export { csvOf, type OutputPart } from "./output/formats.ts";
export { predictWhole, type RowOptions } from "./output/prediction-csv.ts";
export { usualPeriod } from "./output/usual-period.ts";
export { withoutRows } from "./output/without-rows.ts";
