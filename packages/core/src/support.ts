// Shared by the packages that run learners, which are released together. Not a stable interface.

export { inProcess, runEntries } from "./contracts/executor.ts";
export { decodeFromEntry, fromEntry, withoutEntryFeature } from "./contracts/from-entry.ts";
export { decodeGivenCurves, givenCurves } from "./contracts/given-curves.ts";
export { type Abilities, isLearner } from "./contracts/learner.ts";
export { type Lookup, lookupModel, withPlaces } from "./contracts/lookup.ts";
export {
  curvesFromElsewhere,
  curvesMatch,
  curvesOf,
  firstAtOrBelow,
  tableOfCurves,
  validatedTimes,
} from "./contracts/model.ts";
export { originOf } from "./contracts/part.ts";
export { fixedScreener } from "./contracts/screened.ts";
export { decodeTrended, trended } from "./contracts/trend.ts";
export {
  afterEntry,
  type CaseData,
  onEntryClock,
  sinceEntry,
  withAnyEvent,
  withEntryFeature,
  withoutNoise,
} from "./data/cases.ts";
export { forCompeting, justBefore, withCommonEnd } from "./data/censoring.ts";
export { type Subsample, selectSubsample, subsample } from "./data/subsample.ts";
export { checkData, isIndicator, numberLabels, selectCases, withUnitWeights } from "./data/survival-data.ts";
export { mergeNearTies } from "./data/ties.ts";
export { regularStepOf, timeStepOf } from "./data/time-step.ts";
export { medianOf, productLimit } from "./kaplan-meier.ts";
export { type Distribution, distributionOf, greatest, least, mean, quantile } from "./numerics/arrays.ts";
export { betaQuantile, chiSquareTail, studentQuantile } from "./numerics/distributions.ts";
export { climb, maximise, penalisedGradient, pointAt } from "./numerics/newton.ts";
export { hashText } from "./numerics/random.ts";
export { dismissalsOf, isDoubt, refuseDoubts, withDismissed } from "./support/doubts.ts";
export { messageOf, throwIfAborted } from "./support/errors.ts";
export { mapInOrder } from "./support/map-in-order.ts";
export { once, withLazy } from "./support/once.ts";
export {
  digitsSupported,
  digitsToTellApart,
  lowerBoundText,
  timeText,
  upperBoundText,
  withErrorText,
} from "./support/shown-times.ts";
export type { Entries } from "./support/validation.ts";
export {
  counted,
  flagFor,
  listed,
  looseRange,
  percent,
  quoted,
  rounded,
  roundedTowards,
  shortened,
  withCommas,
} from "./support/wording.ts";
