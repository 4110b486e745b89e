export {
  drawSample,
  exponentialLaw,
  type Law,
  lognormalLaw,
  type Sample,
  type Setting,
  setting,
  trueCurves,
} from "./settings.ts";
