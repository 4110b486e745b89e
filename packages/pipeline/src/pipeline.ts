import {
  type BoundDefinition,
  type CalibratedThreshold,
  type CalibrateOptions,
  type Calibration,
  type CoverageEstimate,
  calibrate,
} from "@tcsurv/calibration";
import {
  ampleRows,
  type Calibrated,
  type Claim,
  type CompetingCurve,
  entryRangeOf,
  type GridCurves,
  gridOf,
  onOneGrid,
  rowsNeeded,
} from "@tcsurv/calibration/internal";
import {
  forCensoring,
  kaplanMeier,
  type RunOptions,
  selectRows,
  TcsurvError,
  type Warning,
} from "@tcsurv/core";
import { quantileGrid, splitRows } from "@tcsurv/core/data";
import { deriveSeed, gather, range } from "@tcsurv/core/numerics";
import {
  type CaseData,
  forCompeting,
  numberLabels,
  onEntryClock,
  selectCases,
  withCommonEnd,
  withPlaces,
  withUnitWeights,
} from "@tcsurv/core/support";
import type { Library, StackModel, SuperLearnerOptions } from "@tcsurv/stacking";
import {
  crossFit,
  type HeldOut,
  type Inheritance,
  inheritedLearners,
  type Stacks,
  stackCurves,
  withGenerationsJoined,
} from "@tcsurv/stacking/internal";
import { defaultLibrary } from "./default-library.ts";
import { librariesForGivenCurves } from "./given-curves.ts";
import { type GroupLevels, groupLevelsOf, levelFinder } from "./groups.ts";
import {
  allowingForSlope,
  forTrendWithEntry,
  type Slope,
  type TrendFit,
  trendIn,
  withTrend,
} from "./trend.ts";

/**
 * The stacks, the grid and τ: everything that a new case's bound depends on, given features, but for a group's own τ.
 * With `entry` or `subject`, times count from entry, which is one more feature at the end.
 */
export interface FittedCurves extends BoundDefinition {
  readonly survival: StackModel;
  readonly censoring: StackModel;
  readonly competing?: CompetingCurve<StackModel>;
}

/** Which cases train the curves, and which calibrate the bounds. */
export interface Split {
  readonly training: Int32Array;
  readonly calibration: Int32Array;
}

/** What an earlier model has learnt. */
export interface InheritedCurves {
  readonly survival: readonly Inheritance[];
  readonly competing?: readonly Inheritance[];
  readonly slope?: Slope;
}

export interface PipelineOptions {
  /** Any library that is left out is the default one for the data. `folds` are those of the training cases. */
  readonly stacking: Omit<Partial<SuperLearnerOptions>, keyof RunOptions>;
  /** Without the censoring floor unless the user gave one, since its default depends on the rows. */
  readonly promise: Claim & Pick<CalibrateOptions, "censoringFloor" | "interval" | "landmarks">;
  /** Without one, every case does both, by cross-fitting. */
  readonly split?: Split;
  /** Each case's group. */
  readonly groups?: readonly string[];
  /** Whether the cases are the states of subjects through their lives, each entering at its own start. */
  readonly histories?: boolean;
  /** The index of a feature that is a date, in which the hazard has a steady trend. */
  readonly trend?: number;
  /** Whether the cases that entered late all did so on one date, so that every future one enters at 0. */
  readonly hasOneEntryDate?: boolean;
  /** As `calibrate` takes it, for each case. */
  readonly droppedOut?: Uint8Array;
  /** If the last features are each case's survival at these times, which then takes the place of any learners for S. */
  readonly givenTimes?: readonly number[];
  /** For an update. None of the cases may have been seen by these. */
  readonly inherited?: InheritedCurves;
  readonly run: RunOptions;
}

export interface Fitted extends Calibrated {
  readonly curves: FittedCurves;
  readonly thresholds: readonly CalibratedThreshold[];
  /** Every candidate τ for all new cases, worked out when it is asked for. */
  readonly table: () => readonly CoverageEstimate[];
  readonly grouping?: GroupLevels;
  /** The calibration rows among the cases; those rows on the clock from entry; and curves that did not see them. */
  readonly calibrationSet: {
    readonly rows: Int32Array;
    readonly data: CaseData;
    readonly curves: GridCurves;
  };
  readonly heldOut?: HeldOut;
  readonly trend?: TrendFit;
  /** The learners'. */
  readonly warnings: readonly Warning[];
}

/** At random, with clusters whole and without a look at the outcomes. */
export function splitFor({ time, clusters }: CaseData, calibrationShare: number, seed: number): Split {
  const { kept, aside } = splitRows(time.length, clusters, calibrationShare, deriveSeed(seed, "split"));
  if (aside.length > 0) return { training: kept, calibration: aside };
  throw new TcsurvError(
    "too-few-rows",
    "One row or cluster cannot both train and calibrate. With half set aside, the default promise takes about 60 rows or more.",
  );
}

/** Stack → calibrate. Whatever is said of `fit` must be shown on this function, and so the studies call it too. */
export async function fitCases(cases: CaseData, options: PipelineOptions): Promise<Fitted> {
  const { split, histories, promise, run } = options;
  const everyRow = range(cases.time.length);
  const grouping =
    options.groups &&
    groupLevelsOf(options.groups, cases, split?.calibration ?? everyRow, rowsNeeded(promise));
  const levels = grouping && options.groups?.map(levelFinder(grouping));
  const data = {
    ...withCommonEnd(onEntryClock(cases)),
    groups: levels && numberLabels(levels),
    // A subject's rows overlap on the original clock, so no learner may have it.
    ...(histories && { exitTime: undefined }),
  };
  const trends = await trendsIn(split ? selectCases(cases, split.training) : cases, options);
  const { curves, calibrationSet, heldOut, warnings } = await (split
    ? stackOnSplit(data, split, { ...options, trends })
    : stackOnAll(data, { ...options, trends }));

  const { rows } = calibrationSet;
  const { weights, counts, competed } = calibrationSet.data;
  const calibrated = (groups: string[] | undefined, landmarks?: boolean): Promise<Calibration> =>
    calibrate(
      {
        ...selectRows(cases, rows),
        weights: counts ? weights.map((weight, i) => weight / counts[i]) : weights,
      },
      {
        ...curves,
        ...promise,
        ...run,
        counts,
        droppedOut: options.droppedOut && gather(options.droppedOut, rows),
        landmarks,
        groups,
        competing: curves.competing && competed && { ...curves.competing, event: competed },
        heldOut: heldOut?.onTrainingTimes,
      },
    );
  const groups = levels && Array.from(rows, (row) => levels[row]);
  // Every row of a history is a landmark already.
  const calibration = await calibrated(groups, promise.landmarks && !histories);
  const { censoringFloor, interval } = calibration;
  let { thresholds } = calibration;
  if (options.hasOneEntryDate) {
    const ofNew = await calibrated(
      Array.from(rows, (row, i) => (cases.entry?.[row] ? "" : `new ${groups?.[i] ?? ""}`)),
    );
    thresholds = thresholds.map((threshold) => heldForNewCases(threshold, ofNew.thresholds, promise));
  }
  if (trends) thresholds = thresholds.map((threshold) => allowingForSlope(threshold, trends.own, promise));
  const [{ tau }] = thresholds;
  return {
    curves: { ...curves, tau, censoringFloor, ...(interval && { interval }) },
    entries: cases.entry && {
      ...entryRangeOf(cases.entry, gather(cases.time, split?.training ?? everyRow)),
      ofHistories: histories,
    },
    table: tableIn(calibration),
    thresholds,
    grouping,
    calibrationSet,
    heldOut,
    warnings,
    trend: trends?.own,
  };
}

/** The promise over all entries need not hold for the cases that enter at 0. Where they are enough to show it, it is made to. */
function heldForNewCases(
  threshold: CalibratedThreshold,
  ofNew: readonly CalibratedThreshold[],
  promise: Claim,
): CalibratedThreshold {
  const own = ofNew.find(({ group }) => group === `new ${threshold.group ?? ""}`);
  if (threshold.survived > 0 || !own?.tau || own.rows < 3 * rowsNeeded(promise)) return threshold;
  return own.tau < threshold.tau ? { ...threshold, tau: own.tau } : threshold;
}

/** Of the event's hazard and of the competing events'. */
interface Trends {
  readonly feature: number;
  readonly own: TrendFit;
  readonly competing?: TrendFit;
}

async function trendsIn(
  cases: CaseData,
  { trend: feature, inherited }: PipelineOptions,
): Promise<Trends | undefined> {
  if (feature === undefined) return undefined;
  const competing =
    cases.competed && (await trendIn({ ...forCompeting(cases), entry: cases.entry }, feature));
  return { feature, own: await trendIn(cases, feature, inherited?.slope), competing };
}

interface StackingPlan extends PipelineOptions {
  readonly trends?: Trends;
}

/** Apart, so that it does not keep the cases alive. */
const tableIn = (calibration: Calibration) => () => calibration.table;

interface Stacked extends Pick<Fitted, "calibrationSet" | "heldOut" | "warnings"> {
  readonly curves: Omit<FittedCurves, "tau" | "censoringFloor">;
}

async function stackOnSplit(data: CaseData, split: Split, options: StackingPlan): Promise<Stacked> {
  const training = withUnitWeights(selectCases(data, split.training));
  const { stacking, competing, warnings } = librariesFor(training, options);
  const stacks = await stackCurves(training, stacking, competing);
  const curves = curvesOn(gridOf(training.time), stacks, training, options);
  // A lot goes whole to one side, so those that calibrate are worth only as many cases as there are lots.
  const calibration = withUnitWeights({ ...selectCases(data, split.calibration), counts: undefined });
  return {
    curves,
    calibrationSet: { rows: split.calibration, data: calibration, curves },
    warnings: [...warnings, ...stacks.warnings],
  };
}

async function stackOnAll(data: CaseData, options: StackingPlan): Promise<Stacked> {
  const all = withUnitWeights(data);
  const times = gridOf(all.time);
  const { stacking, competing, warnings } = librariesFor(all, options);
  const { heldOut, ...stacks } = await crossFit(all, times, stacking, competing, ampleRows(options.promise));
  const calibrationSet = {
    rows: heldOut.rows,
    data: withPlaces(heldOut.data),
    curves: onOneGrid(heldOut.onTrainingTimes, times),
  };
  return {
    curves: curvesOn(times, stacks, all, options),
    calibrationSet,
    heldOut,
    warnings: [...warnings, ...stacks.warnings],
  };
}

/** The options of the stack, and the learners for any competing events. */
interface Libraries {
  readonly stacking: SuperLearnerOptions;
  readonly competing?: Library;
  readonly warnings: Warning[];
}

/** Inherited curves join last, since they already carry any trend. */
function librariesFor(data: CaseData, plan: StackingPlan): Libraries {
  const { stacking, competing, warnings } = ownLibrariesFor(data, plan);
  const { inherited } = plan;
  if (!inherited) return { stacking, competing, warnings };
  return {
    stacking: { ...stacking, survival: [stacking.survival, inheritedLearners(inherited.survival)].flat() },
    competing: competing && [competing, inheritedLearners(inherited.competing ?? [])].flat(),
    warnings,
  };
}

function ownLibrariesFor(data: CaseData, { stacking, trends, givenTimes, run }: StackingPlan): Libraries {
  if (givenTimes) {
    const given = librariesForGivenCurves(data, givenTimes, stacking.censoring);
    return { stacking: { ...stacking, ...given, ...run }, warnings: [] };
  }
  // With nothing to tell cases apart, the incidence is Aalen and Johansen's.
  const usualFor = (rows: CaseData, curve?: "censoring"): Library =>
    data.competed && data.features.columns === 0 ? kaplanMeier() : defaultLibrary(rows, curve);
  const { survival = usualFor(data), censoring = usualFor(forCensoring(data), "censoring") } = stacking;
  const competing = data.competed && (stacking.survival ?? usualFor(forCompeting(data)));
  if (!trends) return { stacking: { ...stacking, survival, censoring, ...run }, competing, warnings: [] };
  const able = (library: Library): ReturnType<typeof forTrendWithEntry> =>
    data.exitTime ? forTrendWithEntry(library) : { learners: library, warnings: [] };
  const { learners, warnings } = able(survival);
  return {
    stacking: {
      ...stacking,
      survival: withTrend(learners, data, trends.feature, trends.own.slope),
      censoring: withTrend(censoring, data, trends.feature),
      ...run,
    },
    competing:
      competing && withTrend(able(competing).learners, data, trends.feature, trends.competing?.slope),
    // The default library is whatever suits the data.
    warnings: stacking.survival || learners === survival ? warnings : [],
  };
}

/** A competing curve steps at the training rows' competing events, which keeps the incidence exact between the grid's times. */
function curvesOn(
  times: Float64Array,
  stacks: Stacks,
  training: CaseData,
  { inherited }: PipelineOptions,
): Stacked["curves"] {
  const joined = (stack: StackModel, inheritance?: readonly Inheritance[]): StackModel =>
    inheritance ? withGenerationsJoined(stack, training.features.columns, inheritance) : stack;
  const { censoring } = stacks;
  const survival = joined(stacks.survival, inherited?.survival);
  const competing = stacks.competing && joined(stacks.competing, inherited?.competing);
  if (!competing) return { survival, censoring, times };
  const ended = training.time.filter((_, row) => training.competed?.[row]);
  // Every step is read for each prediction, but with no features there is only one to make.
  const steps = quantileGrid(ended, training.features.columns === 0 ? 20_000 : 500);
  return { survival, censoring, times, competing: { curve: competing, times: steps } };
}
