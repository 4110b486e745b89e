import type { AllEnded } from "@tcsurv/dataset";
import type { Backtest } from "@tcsurv/report";
import type { Rows } from "@tcsurv/table";
import { type BacktestOptions, backtestWith } from "../backtest/backtest.ts";
import { fitWith } from "../fit/fit.ts";
import type { FitOptions } from "../fit/options.ts";
import type { TcsurvModel } from "../model/model.ts";
import { withWorkers } from "./pool.ts";

/** Stacks the survival and censoring curves, and calibrates a lower bound on rows that they have not seen. */
export function fit(rows: Rows, options: FitOptions | AllEnded<FitOptions>): Promise<TcsurvModel> {
  return fitWith(withWorkers, rows, options);
}

/** Fits as of a few past dates, and judges the bounds and the forecast by what happened next. */
export function backtest(rows: Rows, options: BacktestOptions): Promise<Backtest> {
  return backtestWith(withWorkers, rows, options);
}
