import type { Season } from "@tcsurv/calibration/internal";
import type { Executor, Warning } from "@tcsurv/core";
import { gather, range } from "@tcsurv/core/numerics";
import { isDoubt, refuseDoubts, withDismissed, withEntryFeature } from "@tcsurv/core/support";
import type { AllEnded, Encoding } from "@tcsurv/dataset";
import {
  addFeatures,
  caseCount,
  type Dataset,
  decimalMarkIn,
  dropoutsIn,
  eventsIn,
  isValue,
  ownWordsOf,
  readBack,
  readDataset,
  readGroups,
} from "@tcsurv/dataset/internal";
import { fitCases, type InheritedCurves, splitFor } from "@tcsurv/pipeline/internal";
import type { HeldOut } from "@tcsurv/stacking/internal";
import type { Rows } from "@tcsurv/table";
import { type TcsurvModel, tcsurvModel } from "../model/model.ts";
import { fingerprintOf } from "../state/fingerprint.ts";
import { profileFeatures } from "../state/profile.ts";
import type { ModelState } from "../state/state.ts";
import { sensitivityIn } from "./dropouts.ts";
import { findingsOf } from "./findings.ts";
import { addCurves } from "./given-curves.ts";
import { heldOutScores } from "./held-out-scores.ts";
import { type FitOptions, type FitSettings, parseFitOptions } from "./options.ts";
import { checkEvents, foldsOf } from "./training.ts";

/** Lends an executor for the length of `work`. `size` is a rough measure of how much there is to do. */
export type Workers = <T>(
  threads: number | undefined,
  size: number,
  work: (executor?: Executor) => Promise<T>,
) => Promise<{ result: T; warnings: readonly Warning[] }>;

/** What a fit takes over from the model that it updates. */
export interface Heritage {
  readonly encoding: Encoding;
  readonly curves: InheritedCurves;
  /** For rows that show none of their own. */
  readonly season?: Season;
}

type OnHeldOut = (heldOut: HeldOut, grid: Float64Array) => Promise<void>;

/** Read → doubt → encode → stack → calibrate. */
export async function fitWith(
  workers: Workers,
  rows: Rows,
  options: FitOptions | AllEnded<FitOptions>,
  onHeldOut?: OnHeldOut,
): Promise<TcsurvModel> {
  const settings = parseFitOptions(options);
  const dataset = readDataset(rows, { roles: settings.outcome }, settings.features);
  return tcsurvModel(await fitDataset(workers, dataset, settings, { onHeldOut }));
}

export async function fitDataset(
  workers: Workers,
  dataset: Dataset,
  settings: FitSettings,
  { heritage, onHeldOut }: { readonly heritage?: Heritage; readonly onHeldOut?: OnHeldOut },
): Promise<ModelState> {
  const { run, strict, calibrationShare, stacking } = settings;
  const { cases, table, blueprint } = dataset;
  const words = ownWordsOf(dataset);
  const split =
    calibrationShare === undefined ? undefined : splitFor(cases.data, calibrationShare, stacking.seed);
  const training = split?.training ?? range(cases.rows.length);
  const folds = foldsOf(dataset, stacking.folds, training);
  const given =
    settings.curves === undefined
      ? undefined
      : addCurves(dataset, training, settings.features, settings.curves);
  const { encoding, leftOut, ...encoded } =
    given ?? addFeatures(dataset, training, { ...settings.features, encoding: heritage?.encoding });
  if (strict) refuseDoubts(encoded.warnings);
  const eventWarnings = checkEvents(dataset, training, heritage !== undefined);

  const data = { ...encoded.data, counts: cases.counts };
  const { groups, missing, entry } = blueprint.roles;
  const column = groups === undefined ? undefined : table.column(groups);
  const labels = column && readGroups(column);
  const dropouts = dropoutsIn(dataset);
  const pipeline = {
    stacking: { ...stacking, folds },
    promise: { ...settings.promise, interval: settings.interval, landmarks: true },
    split,
    droppedOut: gather(dropouts.rows, cases.rows),
    groups: labels && Array.from(cases.rows, (row) => labels[row]),
    histories: dataset.subjects !== undefined,
    hasOneEntryDate: entry !== undefined && blueprint.calendar !== undefined && isValue(table, entry),
    // It comes last.
    trend: settings.features.trend ? data.features.columns - 1 : undefined,
    givenTimes: given?.times,
    inherited: heritage?.curves,
  };
  const size = training.length * (data.features.columns + 5);
  const { result, warnings: threadWarnings } = await workers(
    run.executor ? 1 : settings.threads,
    size,
    async (executor = run.executor) => {
      const fitted = await fitCases(data, { ...pipeline, run: { ...run, executor } });
      return {
        fitted,
        scores: fitted.heldOut && (await heldOutScores(fitted.heldOut, fitted.curves.times, stacking.seed)),
      };
    },
  );
  const { fitted, scores } = result;
  const { curves, thresholds, entries, grouping, trend } = fitted;
  const model = {
    encoding,
    curves,
    thresholds,
    entries,
    grouping: grouping &&
      column && { column: column.name, ...grouping, ...(missing && { missing: missing.map(String) }) },
    blueprint: {
      ...blueprint,
      decimal: decimalMarkIn(table, [...dataset.used, ...encoding.map(({ name }) => name)]),
    },
    fitDate: dataset.date,
    fingerprint: fingerprintOf(dataset, data),
    takesSurvived: true,
    reenters: blueprint.roles.entry !== undefined && !dataset.subjects,
    checkGap: blueprint.checkGap,
    season: heritage?.season,
    isReadAsFound: blueprint.checkGap !== undefined,
    profile: profileFeatures({
      ...data,
      features: data.entry ? withEntryFeature(data.features, data.entry) : data.features,
    }),
    isProfileWeighted: blueprint.roles.weights !== undefined,
  };
  const doubted = encoded.warnings.filter(isDoubt).flatMap(({ columns = [] }) => columns);
  const { record, observedOverExpected, season, warnings } = await findingsOf(
    model,
    dataset,
    data,
    fitted,
    settings,
    doubted,
    {
      reading: readBack(
        dataset.study,
        encoding.filter((column) => !given || column.isOptional),
      ),
      outcome: blueprint.roles,
      ...words,
      seed: stacking.seed,
      rows: caseCount(cases),
      ...eventsIn(dataset),
      trainingRows: caseCount(cases, fitted.heldOut?.training ?? training),
      leftOut,
      ...(trend && {
        trend: {
          column: encoding[encoding.length - 1].name,
          ratio: Math.exp(trend.slope),
          standardError: trend.standardError,
        },
      }),
      scores,
      ...(given && { curves: { prefix: settings.curves as string, times: given.times } }),
      ...sensitivityIn(thresholds, dropouts.isAssumed),
    },
  );
  const ofLearners = withDismissed(fitted.warnings, blueprint.roles.dismiss);
  if (strict) refuseDoubts([...warnings, ...ofLearners]);
  if (fitted.heldOut) await onHeldOut?.(fitted.heldOut, curves.times);
  return {
    ...model,
    record,
    observedOverExpected,
    season,
    warnings: [encoded.warnings, warnings, eventWarnings, ofLearners, threadWarnings].flat(),
  };
}
