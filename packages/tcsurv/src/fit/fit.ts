import { rowsNeeded } from "@tcsurv/calibration/internal";
import type { Executor, Warning } from "@tcsurv/core";
import { gather } from "@tcsurv/core/numerics";
import { onEntryClock, refuseDoubts } from "@tcsurv/core/support";
import { addFeatures, caseCount, eventsIn, readDataset } from "@tcsurv/dataset/internal";
import type { Rows } from "@tcsurv/table";
import { profileFeatures } from "../evaluate/drift.ts";
import { groupsIn, learnGrouping } from "../model/grouping.ts";
import { type TcsurvModel, tcsurvModel } from "../model/model.ts";
import { clockOf } from "./clock.ts";
import { checkEvents, divide } from "./division.ts";
import { findingsOf } from "./findings.ts";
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
  const { run, strict, interval } = settings;
  const dataset = readDataset(rows, settings.outcome, settings.features);
  const division = divide(dataset, settings);
  const { encoding, leftOut, ...encoded } = addFeatures(dataset, division.training, settings.features);
  if (strict) refuseDoubts(encoded.warnings);
  const eventWarnings = checkEvents(dataset, division);
  const grouping = learnGrouping(
    dataset,
    division.calibration ?? division.training,
    rowsNeeded(settings.promise),
  );
  const groups = grouping && gather(groupsIn(grouping, dataset.table).indices, dataset.cases.rows);
  const data = onEntryClock({ ...encoded.data, groups }, dataset.histories !== undefined);

  const method = division.calibration ? bySplitting : byCrossFitting;
  const size = division.training.length * (data.features.columns + 5);
  const { result: fitted, warnings: threadWarnings } = await workers(
    run.executor ? 1 : settings.threads,
    size,
    (executor = run.executor) =>
      method({ ...dataset.cases, data }, division, { ...settings, run: { ...run, executor } }),
  );
  const [{ tau, censoringFloor }] = fitted.choices;
  const model = {
    encoding,
    curves: { ...fitted.curves, tau, censoringFloor, ...(interval && { interval }) },
    thresholds: fitted.choices.map(({ table, design, ...threshold }) => threshold),
    grouping,
    clock: clockOf(dataset),
    profile: profileFeatures(data.features),
  };
  const findings = await findingsOf(model, dataset, data, fitted, settings);
  if (strict) refuseDoubts(findings.warnings);

  const record = {
    outcome: dataset.options,
    ...(dataset.unit && { unit: dataset.unit }),
    seed: settings.stacking.seed,
    rows: caseCount(dataset.cases),
    ...eventsIn(dataset),
    trainingRows: caseCount(dataset.cases, division.training),
    leftOut,
    ...findings,
    warnings: [encoded.warnings, findings.warnings, eventWarnings, fitted.warnings, threadWarnings].flat(),
  };
  return tcsurvModel({ ...model, record });
}
