export {
  type AftOptions,
  type ExponentialOptions,
  exponential,
  loglogistic,
  lognormal,
  weibull,
} from "./learners.ts";
export { type AftModel, decodeAft } from "./model.ts";
