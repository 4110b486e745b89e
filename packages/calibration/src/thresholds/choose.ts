import type { Features, RunOptions, Warning } from "@tcsurv/core";
import { gather, groupRows } from "@tcsurv/core/numerics";
import type { CaseData } from "@tcsurv/core/support";
import type { CaseCurves } from "../curves/case-curves.ts";
import type { GridCurves } from "../curves/grid.ts";
import { visitCurves } from "../curves/reading.ts";
import { Influence, outcomeOf } from "../influence/influence.ts";
import type { PromiseKind } from "../kinds/kind.ts";
import type { Claim, PromiseOptions } from "../selection/promise.ts";
import { type CoverageEstimate, coverageTable, judged, lastPassing } from "../selection/select.ts";
import { crossFitTaus, landmarkTaus, tauGrid } from "../selection/taus.ts";
import { calibrationWarnings } from "../selection/warnings.ts";
import { rowsByCluster } from "../variance/design.ts";
import { CoverageSums } from "../variance/sums.ts";
import { defaultFloor, type Landmark, landmarksOf } from "./landmarks.ts";
import { populationOf } from "./populations.ts";
import { comparedRows, type MiscoverageAdder, marginalMiscoverage } from "./refit.ts";
import { type Threshold, timeLasted } from "./thresholds.ts";

/** A threshold, with the evidence for it. */
export interface CalibratedThreshold extends Threshold, CoverageEstimate {
  /** The cases that it rests on. */
  readonly rows: number;
  /** For new cases: why their bounds are 0, or are not to be relied on. */
  readonly warnings: readonly Warning[];
}

/** Curves, and the rows' features as they take them. */
interface Fit {
  readonly curves: GridCurves;
  readonly features: Features;
}

interface ChoiceOptions extends Claim, Pick<PromiseOptions, "censoringFloor">, RunOptions {
  readonly kind: PromiseKind;
  readonly groups?: readonly string[];
  readonly landmarks?: boolean;
  /** With cross-fitting: the curves from all the rows, which give the bounds. */
  readonly refit?: Fit;
}

/** One population's sums for each of its candidates. */
interface Tally extends Landmark {
  readonly taus: Float64Array;
  readonly influence: Influence;
  readonly sums: CoverageSums;
  /** The rows on which a refit is compared with the checked fits, and the miscoverage of both. */
  readonly compared: Map<number, number>;
  readonly miscoverage: Record<"checked" | "refit", Float64Array>;
}

/**
 * Chooses τ for every case, which comes first and whose table this gives too; then for each group, and for each
 * landmark. No row may have been seen by its own curves in `checked`.
 */
export async function chooseThresholds(
  data: CaseData,
  checked: GridCurves,
  options: ChoiceOptions,
): Promise<{ thresholds: CalibratedThreshold[]; table: CoverageEstimate[] }> {
  const { groups, refit } = options;
  const all = rowsByCluster(data);
  const members = [...groupRows(groups ? Array.from(all, (row) => groups[row]) : [])];
  const addMiscoverage = refit && marginalMiscoverage(data, checked.times);
  const chooseFor = async (group: string | null, rows: Int32Array): ReturnType<typeof chooseThresholds> => {
    const start = populationOf(data, rows);
    // On a split no fold shares another's luck, and the floor for all cases is the usual one.
    const {
      censoringFloor = defaultFloor(group === null && !refit ? Infinity : start.design.effectiveCases),
    } = options;
    const isUsed = options.landmarks && (group !== null || !groups);
    const later = isUsed ? landmarksOf(data, rows, checked, options) : [];
    const tallies = [{ ...start, lasted: 0, censoringFloor }, ...later].map((one) =>
      tallyOf(one, checked, options),
    );
    await addUp(tallies, data, checked, options, addMiscoverage);
    // Only the table for all new cases is shown, and limits are costly.
    const tables = tallies.map(({ taus, sums, lasted }) =>
      coverageTable(taus, sums, options, lasted > 0 || group !== null),
    );
    const thresholds = tallies.map((tally, t) => ({
      group,
      survived: timeLasted(checked.times, tally.lasted),
      ...chosenIn(tables[t], tally, options),
    }));
    const useful = Math.max(
      0,
      thresholds.findLastIndex(({ tau }) => tau > 0),
    );
    return { thresholds: thresholds.slice(0, useful + 1), table: tables[0] };
  };
  const { thresholds, table } = await chooseFor(null, all);
  for (const [group, places] of members.sort(([a], [b]) => (a < b ? -1 : 1)))
    thresholds.push(...(await chooseFor(group, gather(all, places))).thresholds);
  return { thresholds, table };
}

function tallyOf(landmark: Landmark, { times }: GridCurves, { alpha, refit }: ChoiceOptions): Tally {
  const taus = landmark.lasted > 0 ? landmarkTaus(alpha) : refit ? crossFitTaus : tauGrid;
  return {
    ...landmark,
    taus,
    influence: new Influence(times, taus.length),
    sums: new CoverageSums(landmark.design, taus.length),
    compared: refit ? comparedRows(landmark) : new Map(),
    miscoverage: { checked: taus.map(() => 0), refit: taus.map(() => 0) },
  };
}

/** One pass over the rows' curves serves all the tallies, the first of which has every row. */
async function addUp(
  tallies: readonly Tally[],
  data: CaseData,
  checked: GridCurves,
  options: ChoiceOptions,
  addMiscoverage: MiscoverageAdder | undefined,
): Promise<void> {
  const { kind, refit } = options;
  const findEnds = ({ lasted, taus, censoringFloor, influence }: Tally, curves: CaseCurves): CaseCurves => {
    const conditional = curves.given(lasted - 1);
    kind.candidates(conditional, checked.times.length, taus, censoringFloor, influence.ends);
    return conditional;
  };
  const places = tallies.map(() => 0);
  const check = (row: number, curves: CaseCurves): void => {
    tallies.forEach((tally, t) => {
      if (tally.rows[places[t]] !== row) return;
      const { influence, sums, compared, miscoverage } = tally;
      influence.compute(findEnds(tally, curves), data.time[row], outcomeOf(data, row));
      sums.add(places[t]++, influence);
      const weight = compared.get(row);
      if (weight) addMiscoverage?.(miscoverage.checked, influence.ends, weight);
    });
  };
  // Held-out curves are only looked up, which no thread would speed.
  await visitCurves(
    checked,
    data.features,
    tallies[0].rows,
    check,
    refit ? { ...options, executor: undefined } : options,
  );
  if (!refit) return;

  const compare = (row: number, curves: CaseCurves): void => {
    for (const tally of tallies) {
      const weight = tally.compared.get(row);
      if (!weight) continue;
      findEnds(tally, curves);
      addMiscoverage?.(tally.miscoverage.refit, tally.influence.ends, weight);
    }
  };
  const rows = tallies[0].rows.filter((row) => tallies.some(({ compared }) => compared.has(row)));
  await visitCurves(refit.curves, refit.features, rows, compare, options);
}

function chosenIn(
  table: readonly CoverageEstimate[],
  { lasted, censoringFloor, design, miscoverage }: Tally,
  claim: Claim,
): Omit<CalibratedThreshold, "group" | "survived"> {
  let k = lastPassing(
    table.map((coverage) => judged(coverage, claim)),
    claim.alpha,
  );
  const allowed = miscoverage.checked[k] + 1e-12 * design.weight;
  while (miscoverage.refit[k] > allowed) k--;
  return {
    ...table[k],
    censoringFloor,
    nearbyTau: nearbyTauOf(table[k], claim),
    rows: design.cases,
    warnings: lasted > 0 ? [] : calibrationWarnings(design, table[k].tau, table[1], claim),
  };
}

/**
 * A τ can be large only because the bounds are stuck at a big step or at the floor, and a little later they are not.
 * So nearby times get hardly more than the curves say is missed here, or than right curves would be allowed.
 */
function nearbyTauOf(
  { tau, estimate, plugIn, limit }: CoverageEstimate,
  { alpha, guarantee }: Claim,
): number {
  const margin = guarantee === "marginal" ? 0 : Math.min(1, estimate) - limit;
  return Math.min(tau, Math.max(0, 1 - plugIn + alpha / 30, alpha - margin));
}
