export { type ForestModel, type ForestOptions, forest, obliqueForest } from "./forest.ts";
export { decodeForest } from "./model.ts";
