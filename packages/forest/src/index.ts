export { type ForestModel, type ForestOptions, forest } from "./forest.ts";
export { decodeForest } from "./model.ts";
