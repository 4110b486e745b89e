import type { AllEnded } from "@tcsurv/dataset";
import type { Backtest } from "@tcsurv/report";
import type { Rows } from "@tcsurv/table";
import { type BacktestOptions, backtestWith } from "./backtest/backtest.ts";
import { fitWith, type Workers } from "./fit/fit.ts";
import type { FitOptions } from "./fit/options.ts";
import type { TcsurvModel } from "./model/model.ts";

export * from "./portable.ts";

const inProcess: Workers = async (_threads, _size, work) => ({ result: await work(), warnings: [] });

/** Fits and calibrates a model on the calling thread, whatever `threads` is. Call it in a Web Worker. */
export function fit(rows: Rows, options: FitOptions | AllEnded<FitOptions>): Promise<TcsurvModel> {
  return fitWith(inProcess, rows, options);
}

/** Fits as of a few past dates, and judges the bounds and the forecast by what happened next. */
export function backtest(rows: Rows, options: BacktestOptions): Promise<Backtest> {
  return backtestWith(inProcess, rows, options);
}
