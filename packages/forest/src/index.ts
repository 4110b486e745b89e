export type { ForestModel } from "./fitting.ts";
export { forest, obliqueForest } from "./forest.ts";
export { decodeForest } from "./model.ts";
export type { ForestOptions } from "./options.ts";
