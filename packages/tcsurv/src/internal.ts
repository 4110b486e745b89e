// Shared with the page. Not a stable interface.
export { caseCurve } from "./output/examples.ts";
export { forecastOutputs } from "./output/forecast-outputs.ts";
export { csvOf } from "./output/formats.ts";
