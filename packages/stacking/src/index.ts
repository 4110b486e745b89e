export type { Library } from "./library.ts";
export { decodeStack, type LearnerScore, type StackModel } from "./model.ts";
export { type SuperLearnerFit, type SuperLearnerOptions, superLearner } from "./super-learner.ts";
