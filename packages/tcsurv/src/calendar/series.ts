import type { Season } from "@tcsurv/calibration/internal";
import { featureMatrix } from "@tcsurv/core";
import { eventCount, weightedRows } from "@tcsurv/core/data";
import { dot, range, sum } from "@tcsurv/core/numerics";
import { type CaseData, greatest, least, withUnitWeights } from "@tcsurv/core/support";
import { cox } from "@tcsurv/cox";
import { placeInYear, slotsOfYear, yearLength } from "@tcsurv/dataset/internal";
import type { HazardRatio } from "@tcsurv/describe";
import { hazardRatiosOf } from "@tcsurv/describe/internal";
import { binned, byTick, edgesOf, type Lexis, type LexisTable, lexisOf } from "./lexis.ts";
import { poissonFit } from "./poisson.ts";
import { hasSeason, inSeason, type Slots, seasonalRatios, seasonFrom } from "./seasons.ts";
import { excessScatter, type Shape, shapesOf, simplestOf, underShape } from "./shapes.ts";

/** Events seen over events expected, along the calendar. */
export interface CalendarSeries extends Lexis {
  /** In ticks. */
  readonly year: number;
  /** For a case that begins a year later. */
  readonly steady: HazardRatio;
  /** Any season is already in what `byPeriod` expects. */
  readonly season?: Season;
  /** The variance of a count over its mean, which weights and clusters set. */
  readonly dispersion: number;
  readonly shapes: readonly Shape[];
  readonly cohortShapes: readonly Shape[];
}

const fewestEvents = 10;

/** `rows` are on the clock of age. Their features are allowed for, so that a change in who the cases are is no drift. */
export async function seriesOf(
  rows: CaseData,
  origins: Float64Array,
  unit: string | undefined,
): Promise<CalendarSeries | undefined> {
  const year = yearLength(unit, origins[0]);
  if (!year || eventCount(rows) < fewestEvents) return undefined;
  const data = withUnitWeights(rows);
  const years = origins.map((origin) => origin / year);
  const scores = await riskScoresOf(data, years);
  const features = featureMatrix(Array.from(years, (date, row) => [date, scores[row]]));
  const steady = hazardRatiosOf(
    { ...weightedRows({ ...data, features }), isRobust: true },
    [{ column: "date" }, { column: "risk" }],
    [],
  ).find(({ column }) => column === "date");
  if (!steady) return undefined;

  const yearly = slotsOfYear(unit);
  const tick = tickOf(data, origins, yearly?.length);
  const lexis = lexisOf(data, origins, scores.map(Math.exp), tick);
  if (!(sum(lexis.byPeriod.seen) > 0)) return undefined;
  const dispersion = dispersionOf(data, lexis.byPeriod, steady, year / tick);
  const { byCohort, first } = lexis;
  const plain = shapesOf(lexis.byPeriod, dispersion);
  const slots = yearly?.length === tick && {
    count: yearly.count,
    ofTicks: range(lexis.byPeriod.ticks).map((k) => Math.floor(placeInYear((first + k + 0.5) * tick, unit))),
  };
  const seasonal = slots ? seasonIn(lexis.byPeriod, slots, plain, dispersion) : undefined;
  const { byPeriod, shapes } = seasonal ?? { byPeriod: lexis.byPeriod, shapes: plain };
  const meanOf = (power: number): number =>
    dot(
      scores.map((score) => Math.exp(power * score)),
      data.weights,
    ) / sum(data.weights);
  const spread = Math.max(1e-3, Math.min(1, meanOf(2) / meanOf(1) ** 2 - 1));
  return {
    ...lexis,
    byPeriod,
    year: year / tick,
    steady,
    season:
      slots && seasonal
        ? { step: tick, ...seasonFrom(byPeriod, slots, seasonal.ratios, { ...lexis, spread, dispersion }) }
        : undefined,
    dispersion,
    shapes: beyondShocks(byPeriod, shapes, dispersion),
    // Cohorts meet a season unevenly, which would pass for a difference between them.
    cohortShapes: seasonal ? [] : beyondShocks(byCohort, shapesOf(byCohort, dispersion, true), dispersion),
  };
}

/** A season can pass for a change and a change for a season, so each is looked for beside the other. `plain` are the shapes without one. */
function seasonIn(
  table: LexisTable,
  slots: Slots,
  plain: readonly Shape[],
  dispersion: number,
): { ratios: Float64Array; byPeriod: LexisTable; shapes: readonly Shape[] } | undefined {
  const showsSeason = (shape: Shape): boolean => hasSeason(underShape(table, shape), slots, dispersion);
  let shapes = plain;
  // A spike draws any freer shape to itself.
  let shape = plain.find(({ kind }) => kind === "line") as Shape;
  if (!showsSeason(shape) && !showsSeason(simplestOf(plain))) return undefined;
  for (let round = 0; ; round++) {
    const ratios = seasonalRatios(underShape(table, shape), slots);
    const byPeriod = inSeason(table, slots, ratios);
    if (round === 2) return showsSeason(shape) ? { ratios, byPeriod, shapes } : undefined;
    shapes = shapesOf(byPeriod, dispersion);
    shape = simplestOf(shapes);
  }
}

/** Where periods differ at random, a shape must stand out from that too. */
function beyondShocks(table: LexisTable, shapes: readonly Shape[], dispersion: number): Shape[] {
  const excess = excessScatter(underShape(table, simplestOf(shapes)), dispersion);
  return shapes.map((shape) => ({ ...shape, gain: shape.gain / excess, scatter: excess }));
}

/** Each row's log relative hazard, by a Cox model that has the date beside the features. */
async function riskScoresOf(data: CaseData, dates: Float64Array): Promise<Float64Array> {
  const { values, columns } = data.features;
  const rowOf = (row: number): Float64Array => values.subarray(row * columns, (row + 1) * columns);
  const features = featureMatrix(Array.from(dates, (date, row) => [...rowOf(row), date]));
  const { coefficients } = await cox({ ridge: 1 }).fit({ ...data, features });
  const own = Float64Array.from(coefficients.slice(0, columns));
  const scores = dates.map((_, row) => dot(rowOf(row), own));
  const centre = dot(scores, data.weights) / sum(data.weights);
  return scores.map((score) => Math.max(-20, Math.min(20, score - centre)));
}

/** A day or a month, unless the file is too short for those, or its dates are plain numbers. */
function tickOf({ time }: CaseData, origins: Float64Array, slot: number | undefined): number {
  const span = greatest(origins.map((origin, row) => origin + time[row])) - least(origins);
  const areWhole = origins.every(Number.isInteger) && time.every(Number.isInteger);
  if (slot !== undefined && span >= 200 * slot) return slot;
  return areWhole && span <= 2000 ? 1 : span / 1000;
}

/** Clusters count by how much they widen the limits of the steady trend. */
function dispersionOf(
  data: CaseData,
  table: LexisTable,
  { lower, upper }: HazardRatio,
  year: number,
): number {
  const weights = data.weights.map((weight, row) => weight * data.event[row]);
  const ofWeights = sum(weights.map((weight, row) => weight ** 2 / (data.counts?.[row] ?? 1))) / sum(weights);
  if (!data.clusters) return ofWeights;
  const years = Float64Array.from(range(table.ticks), (tick) => (tick - table.ticks) / year);
  const [information] = poissonFit(table, [years]).information;
  return Math.max(ofWeights, information * (Math.log(upper / lower) / 3.92) ** 2 || 0);
}

export interface Period {
  /** Its first tick, and the one after its last. */
  readonly from: number;
  readonly to: number;
  readonly seen: number;
  readonly expected: number;
}

const mostPeriods = 12;
const eventsPerPeriod = 25;

/** Of equal length. */
export function periodsOf(table: LexisTable, dispersion: number): Period[] {
  const count = Math.floor(sum(table.seen) / dispersion / eventsPerPeriod);
  const edges = edgesOf(table, Math.max(2, Math.min(mostPeriods, count)));
  const bins = binned(table, edges);
  const seen = byTick(bins, bins.seen);
  return Array.from(byTick(bins, bins.expected), (expected, k) => ({
    from: edges[k],
    to: edges[k + 1],
    seen: seen[k],
    expected,
  })).filter(({ expected }) => expected > 0);
}
