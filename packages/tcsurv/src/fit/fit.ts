import type { Executor, Warning } from "@tcsurv/core";
import { refuseDoubts } from "@tcsurv/core/support";
import type { Rows } from "@tcsurv/table";
import { addFeatures, caseCount, caseEvents, readStudy } from "@tcsurv/table/internal";
import { profileFeatures } from "../evaluate/drift.ts";
import { type TcsurvModel, tcsurvModel } from "../model/model.ts";
import { summariseBounds } from "./bounds.ts";
import { checkEvents, divide } from "./division.ts";
import { byCrossFitting, bySplitting } from "./methods.ts";
import { type FitOptions, parseFitOptions } from "./options.ts";

/** Lends an executor for the length of `work`. `size` is a rough measure of how much there is to do. */
export type Workers = <T>(
  threads: number | undefined,
  size: number,
  work: (executor?: Executor) => Promise<T>,
) => Promise<{ result: T; warnings: readonly Warning[] }>;

/** Read → doubt → encode → stack → calibrate. */
export async function fitWith(workers: Workers, rows: Rows, options: FitOptions): Promise<TcsurvModel> {
  const settings = parseFitOptions(options);
  const { run, stacking, strict } = settings;
  const study = readStudy(rows, settings.outcome, settings.features);
  const division = divide(study, settings);
  const {
    data,
    encoding,
    leftOut,
    warnings: dataWarnings,
  } = addFeatures(study, division.training, settings.features);
  if (strict) refuseDoubts(dataWarnings);
  const eventWarnings = checkEvents(study, division);

  const method = division.calibration ? bySplitting : byCrossFitting;
  const size = division.training.length * (data.features.columns + 5);
  const { result: fitted, warnings: threadWarnings } = await workers(
    run.executor ? 1 : settings.threads,
    size,
    (executor = run.executor) =>
      method({ ...study.cases, data }, division, { ...settings, run: { ...run, executor } }),
  );
  const { stacks, calibration } = fitted;
  if (strict) refuseDoubts(calibration.warnings);

  const { tau, estimate, plugIn, limit, table, times, censoringFloor } = calibration;
  const { bounds, warnings: boundWarnings } = summariseBounds(
    calibration,
    data.features,
    division.calibration ?? division.training,
  );
  return tcsurvModel({
    encoding,
    curves: { survival: stacks.survival, censoring: stacks.censoring, times, tau, censoringFloor },
    profile: profileFeatures(data.features),
    record: {
      promise: { ...settings.promise, censoringFloor },
      outcome: study.options,
      ...(study.unit && { unit: study.unit }),
      seed: stacking.seed,
      rows: caseCount(study.cases),
      events: caseEvents(study.cases),
      trainingRows: caseCount(study.cases, division.training),
      leftOut,
      ...fitted.record,
      coverage: { tau, estimate, plugIn, limit },
      table,
      bounds,
      warnings: [
        ...dataWarnings,
        ...calibration.warnings,
        ...boundWarnings,
        ...eventWarnings,
        ...stacks.warnings,
        ...threadWarnings,
      ],
    },
  });
}
