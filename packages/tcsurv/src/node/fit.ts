import type { AllEnded, ForRows, Table } from "@tcsurv/dataset";
import type { Backtest, Comparison } from "@tcsurv/report";
import { type BacktestOptions, backtestWith } from "../backtest/backtest.ts";
import { type CompareOptions, compareWith } from "../compare/compare.ts";
import { fitWith } from "../fit/fit.ts";
import type { FitOptions } from "../fit/options.ts";
import type { TcsurvModel } from "../model/model.ts";
import { type UpdateOptions, updateWith } from "../update/update.ts";
import { withWorkers } from "./workers.ts";

/**
 * Fits a super learner for the survival curve and one for the censoring curve, and calibrates conformal lower bounds
 * on survival time on rows that they have not seen.
 */
export function fit<Row extends object>(
  rows: Table | readonly Row[],
  options: ForRows<FitOptions, Row> | ForRows<AllEnded<FitOptions>, Row>,
): Promise<TcsurvModel> {
  return fitWith(withWorkers, rows, options);
}

/** A new model that keeps what this one learnt, and earns its promise again on rows that it has not seen, or on a later export. */
export function update<Row extends object>(
  model: TcsurvModel,
  rows: Table | readonly Row[],
  options?: ForRows<UpdateOptions, Row>,
): Promise<TcsurvModel> {
  return updateWith(withWorkers, model, rows, options);
}

/** Fits as of a few past dates, and judges the bounds and the forecast by what happened next. */
export function backtest<Row extends object>(
  rows: Table | readonly Row[],
  options: ForRows<BacktestOptions, Row>,
): Promise<Backtest> {
  return backtestWith(withWorkers, rows, options);
}

/** Fits several candidates on the same folds, and gives their scores, paired differences and bounds. */
export function compare<Row extends object>(
  rows: Table | readonly Row[],
  options: ForRows<CompareOptions, Row> | ForRows<AllEnded<CompareOptions>, Row>,
): Promise<Comparison> {
  return compareWith(withWorkers, rows, options);
}
