export { readTable } from "@tcsurv/table/node";
export { backtest, compare, fit, update } from "./node/fit.ts";
export { readModel, writeModel } from "./node/model-file.ts";
export { type WorkerPool, workerPool } from "./node/pool.ts";
export * from "./portable.ts";
