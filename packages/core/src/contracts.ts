// What makes a learner, a model or a screener behave as a built-in one does.
export { breathe } from "./contracts/executor.ts";
export { defineLearner, type LearnerDefinition, type OutOfBagFit } from "./contracts/learner.ts";
export { type Curves, type CurvesAfter, defineModel, modelJson, tabulate } from "./contracts/model.ts";
export { packed, unpacked } from "./contracts/packing.ts";
export { type Definition, definePart, type Settings } from "./contracts/part.ts";
export { defineScreener } from "./contracts/screened.ts";
export { curveAfter, type Steps, stepReader, stepsSchema, thinSteps } from "./contracts/steps.ts";
export { checkSaved, fields, parseOptions, parseSaved } from "./support/validation.ts";
