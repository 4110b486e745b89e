import type { Features, RunOptions } from "@tcsurv/core";
import { groupRows } from "@tcsurv/core/numerics";
import type { CaseData } from "@tcsurv/core/support";
import { familyOf } from "../bounds.ts";
import type { GridCurves } from "../curves.ts";
import type { RowCurves } from "../families/family.ts";
import { Influence, outcomeOf } from "../influence/influence.ts";
import { conditioner, visitCurves } from "../reading/rows.ts";
import { type CoverageEstimate, coverageTable, select } from "../selection/select.ts";
import { crossFitTaus, landmarkTaus, tauGrid } from "../selection/taus.ts";
import type { Design } from "../variance/design.ts";
import { CoverageSums } from "../variance/sums.ts";
import { comparedRows, latenessAdder } from "./lateness.ts";
import { type Population, type PopulationOptions, populationsOf } from "./populations.ts";
import type { Threshold } from "./thresholds.ts";

export interface ChoiceOptions extends PopulationOptions, RunOptions {
  readonly interval?: boolean;
  /** With cross-fitting: the curves from all the rows, which give the bounds, and the rows' features for them. */
  readonly refit?: { readonly curves: GridCurves; readonly features: Features };
}

/** A threshold, with the evidence for it. */
export interface Choice extends Threshold, CoverageEstimate {
  readonly table: readonly CoverageEstimate[];
  readonly design: Design;
}

/**
 * Chooses τ for every case, which comes first; then for each group, and for each landmark. No row may have been seen
 * by its own curves in `checked`.
 */
export async function chooseThresholds(
  data: CaseData,
  checked: GridCurves,
  options: ChoiceOptions,
): Promise<Choice[]> {
  const { refit, interval, alpha } = options;
  const { times } = checked;
  const tallies = populationsOf(data, checked, options).map((population) => {
    const taus = population.lasted > 0 ? landmarkTaus(alpha) : refit ? crossFitTaus : tauGrid;
    const family = familyOf({ ...population, interval });
    return {
      ...population,
      taus,
      family,
      influence: new Influence(family, taus, times),
      sums: new CoverageSums(population.design, taus.length),
      compared: refit ? comparedRows(population) : new Map<number, number>(),
      lateness: { checked: taus.map(() => 0), refit: taus.map(() => 0) },
    };
  });
  const addLateness = refit && latenessAdder(data, times);

  // Held-out curves are only looked up, which no thread would speed.
  const run = refit ? { ...options, executor: undefined } : options;
  const own = { curves: checked, features: data.features };
  await visitMembers(tallies, tallies[0].rows, data, own, run, (tally, row, place, curves) => {
    const { influence, sums, compared, lateness } = tally;
    influence.compute(curves, data.time[row], outcomeOf(data, row));
    sums.add(place, influence);
    const weight = compared.get(row);
    if (weight) addLateness?.(lateness.checked, influence.ends, weight);
  });
  if (refit && addLateness) {
    const samples = tallies.map((tally) => ({ ...tally, rows: Int32Array.from(tally.compared.keys()) }));
    const sampled = new Set(samples.flatMap(({ rows }) => [...rows]));
    const rows = tallies[0].rows.filter((row) => sampled.has(row));
    await visitMembers(samples, rows, data, refit, options, (tally, row, _, curves) => {
      tally.family(curves, tally.taus, tally.influence.ends);
      addLateness(tally.lateness.refit, tally.influence.ends, tally.compared.get(row) ?? 0);
    });
  }

  const choices = tallies.map(({ group, lasted, censoringFloor, design, taus, sums, lateness }) => {
    // Only the table for all new cases is shown, and limits are costly.
    const table = coverageTable(taus, sums, options, lasted > 0 || group !== null);
    let k = table.indexOf(select(table, options));
    // The refit is not the fits that were checked. Under ties it can move every bound up a step that no fold took.
    const allowed = lateness.checked[k] + 1e-12 * design.weight;
    while (lateness.refit[k] > allowed) k--;
    return {
      group,
      lasted,
      censoringFloor,
      design,
      table,
      ...table[k],
      nearbyTau: nearbyTauOf(table[k], options),
    };
  });
  const isUseful = ({ group, lasted }: Choice): boolean =>
    lasted === 0 || choices.some((later) => later.group === group && later.lasted >= lasted && later.tau > 0);
  return choices.filter(isUseful);
}

/**
 * A τ can be large only because the bounds are stuck at a big step or at the floor, and a little later they are not.
 * So it lends hardly more than the curves say is missed here, or than right curves would be allowed.
 */
function nearbyTauOf(
  { tau, estimate, plugIn, limit }: CoverageEstimate,
  { alpha, guarantee }: ChoiceOptions,
): number {
  const margin = guarantee === "marginal" ? 0 : Math.min(1, estimate) - limit;
  return Math.min(tau, Math.max(0, 1 - plugIn + alpha / 30, alpha - margin));
}

/** One pass over the rows' curves serves every population. `place` is the row's among the population's. */
async function visitMembers<Tally extends Population>(
  tallies: readonly Tally[],
  rows: Int32Array,
  { groups }: CaseData,
  { curves, features }: NonNullable<ChoiceOptions["refit"]>,
  run: RunOptions,
  visit: (tally: Tally, row: number, place: number, curves: RowCurves) => void,
): Promise<void> {
  const byGroup = groupRows(tallies.map(({ group }) => group));
  const places = new Int32Array(tallies.length);
  const given = conditioner(curves.times.length);
  const visitRow = (row: number, rowCurves: RowCurves): void => {
    for (const group of groups ? [null, groups[row]] : [null]) {
      for (const t of byGroup.get(group) ?? [])
        if (tallies[t].rows[places[t]] === row)
          visit(tallies[t], row, places[t]++, given(rowCurves, tallies[t].lasted));
    }
  };
  await visitCurves(curves, features, rows, visitRow, run);
}
