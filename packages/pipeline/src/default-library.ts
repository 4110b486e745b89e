import { lognormal, weibull } from "@tcsurv/aft";
import { boosting } from "@tcsurv/boosting";
import { kaplanMeier, type Learner, type SurvivalData } from "@tcsurv/core";
import { eventCount } from "@tcsurv/core/data";
import { type CaseData, quantile, regularStepOf } from "@tcsurv/core/support";
import { cox, penalisedCox } from "@tcsurv/cox";
import { type ForestOptions, forest, obliqueForest } from "@tcsurv/forest";
import { gam } from "@tcsurv/gam";

/** With fewer events than this for each feature, splines overfit, slowly, and a tuned penalty starts to pay. */
const eventsPerFeature = 10;
/** A regression's time grows with the cube of the features, so beyond these counts penalised fits take its place. */
const mostFeatures = { fewEvents: 200, manyEvents: 600 };
/** Boosting sets rows aside to stop early, and adds nothing to the forests until it has more than these. */
const boostingRows = 1000;
/** Beyond these, boosting finds all that the plain forest does, whose out-of-bag curves take much memory. */
const forestRows = 20_000;

/** G's errors matter only in product with those of S, and that shows only once sampling error is this small. */
const carefulCensoringRows = 5000;

/** Half of a step that is below this share of the median time of an event hardly moves a curve. */
const negligibleStep = 0.01;

/** The parametric models alone take time as continuous, so they are told if it is not. They run on the original clock. */
function coarseStepsIn({ time, exitTime = time, event }: CaseData): { timeStep?: number } {
  const timeStep = regularStepOf({ time: exitTime, event });
  if (!timeStep) return {};
  const median = quantile(exitTime.filter((_, row) => event[row]).sort(), 0.5);
  return timeStep >= negligibleStep * median ? { timeStep } : {};
}

/**
 * The learners that `fit` stacks unless told otherwise, which depend on the data's size and width. For the censoring
 * curve, pass `forCensoring(data)` and "censoring". Without data, they are those for a small, narrow table.
 */
export function defaultLibrary(data?: SurvivalData, curve: "survival" | "censoring" = "survival"): Learner[] {
  const { rows, columns } = data?.features ?? { rows: 0, columns: 0 };
  const hasFewEvents = data !== undefined && columns > 0 && eventCount(data) < eventsPerFeature * columns;
  const isWide = columns > (hasFewEvents ? mostFeatures.fewEvents : mostFeatures.manyEvents);
  const plainForest = (options?: ForestOptions): Learner[] => (rows <= forestRows ? [forest(options)] : []);
  if (curve === "censoring") {
    const regressions = hasFewEvents || isWide ? [penalisedCox({ folds: 3 })] : [cox(), lognormal()];
    return [
      kaplanMeier(),
      ...regressions,
      ...plainForest({ trees: 100 }),
      ...(rows > carefulCensoringRows ? [boosting({ learningRate: 0.3, trees: 150 })] : []),
    ];
  }
  const steps = data ? coarseStepsIn(data) : {};
  const regressions = isWide
    ? [penalisedCox({ lassoShare: 0 })]
    : [cox(), weibull(steps), lognormal({ spread: "features", bends: 3, ...steps })];
  return [
    kaplanMeier(),
    ...regressions,
    hasFewEvents || isWide ? penalisedCox() : gam(),
    ...plainForest(),
    obliqueForest(),
    ...(rows > boostingRows ? [boosting()] : []),
  ];
}
