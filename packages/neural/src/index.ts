export { decodeNeural } from "./model.ts";
export { type NeuralOptions, neural } from "./neural.ts";
