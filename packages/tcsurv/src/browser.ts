import type { AllEnded, ForRows, Table } from "@tcsurv/dataset";
import type { Backtest, Comparison } from "@tcsurv/report";
import { type BacktestOptions, backtestWith } from "./backtest/backtest.ts";
import { type CompareOptions, compareWith } from "./compare/compare.ts";
import { fitWith, type Workers } from "./fit/fit.ts";
import type { FitOptions } from "./fit/options.ts";
import type { TcsurvModel } from "./model/model.ts";
import { type UpdateOptions, updateWith } from "./update/update.ts";

export * from "./portable.ts";

const inProcess: Workers = async (_threads, _size, work) => ({ result: await work(), warnings: [] });

/** Fits and calibrates a model on the calling thread, whatever `threads` is. Call it in a Web Worker. */
export function fit<Row extends object>(
  rows: Table | readonly Row[],
  options: ForRows<FitOptions, Row> | ForRows<AllEnded<FitOptions>, Row>,
): Promise<TcsurvModel> {
  return fitWith(inProcess, rows, options);
}

/** A new model that keeps what this one learnt, and earns its promise again on rows that it has not seen, or on a later export. */
export function update<Row extends object>(
  model: TcsurvModel,
  rows: Table | readonly Row[],
  options?: ForRows<UpdateOptions, Row>,
): Promise<TcsurvModel> {
  return updateWith(inProcess, model, rows, options);
}

/** Fits as of a few past dates, and judges the bounds and the forecast by what happened next. */
export function backtest<Row extends object>(
  rows: Table | readonly Row[],
  options: ForRows<BacktestOptions, Row>,
): Promise<Backtest> {
  return backtestWith(inProcess, rows, options);
}

/** Fits several candidates on the same folds, and gives their scores, paired differences and bounds. */
export function compare<Row extends object>(
  rows: Table | readonly Row[],
  options: ForRows<CompareOptions, Row> | ForRows<AllEnded<CompareOptions>, Row>,
): Promise<Comparison> {
  return compareWith(inProcess, rows, options);
}
