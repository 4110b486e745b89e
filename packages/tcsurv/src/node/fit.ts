import type { Rows } from "@tcsurv/table";
import { type FitOptions, fitWith } from "../fit/fit.ts";
import type { TcsurvModel } from "../model/model.ts";
import { withWorkers } from "./pool.ts";

/** Splits the rows, stacks the survival and censoring curves on one part, and calibrates a lower bound on the other. */
export function fit(rows: Rows, options: FitOptions): Promise<TcsurvModel> {
  return fitWith(withWorkers, rows, options);
}
