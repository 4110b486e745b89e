import type { AllEnded } from "@tcsurv/dataset";
import type { Rows } from "@tcsurv/table";
import { fitWith } from "../fit/fit.ts";
import type { FitOptions } from "../fit/options.ts";
import type { TcsurvModel } from "../model/model.ts";
import { withWorkers } from "./pool.ts";

/** Stacks the survival and censoring curves, and calibrates a lower bound on rows that they have not seen. */
export function fit(rows: Rows, options: FitOptions | AllEnded<FitOptions>): Promise<TcsurvModel> {
  return fitWith(withWorkers, rows, options);
}
