import type { AllEnded } from "@tcsurv/dataset";
import type { Rows } from "@tcsurv/table";
import { fitWith } from "./fit/fit.ts";
import type { FitOptions } from "./fit/options.ts";
import type { TcsurvModel } from "./model/model.ts";

export * from "./portable.ts";

/** Fits and calibrates a model on the calling thread, whatever `threads` is. Call it in a Web Worker. */
export function fit(rows: Rows, options: FitOptions | AllEnded<FitOptions>): Promise<TcsurvModel> {
  return fitWith(async (_threads, _size, work) => ({ result: await work(), warnings: [] }), rows, options);
}
