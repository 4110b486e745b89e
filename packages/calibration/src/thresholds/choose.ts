import type { RunOptions, Warning } from "@tcsurv/core";
import { gather, groupRows } from "@tcsurv/core/numerics";
import type { CaseData } from "@tcsurv/core/support";
import type { CaseCurves } from "../curves/case-curves.ts";
import type { GridCurves } from "../curves/grid.ts";
import { forEachCaseCurves } from "../curves/reading.ts";
import { dropoutWeights } from "../influence/dropouts.ts";
import type { PromiseKind } from "../kinds/kind.ts";
import type { DropoutSensitivity } from "../selection/dropouts.ts";
import { type Claim, maxTauOf, type PromiseOptions } from "../selection/promise.ts";
import type { CoverageEstimate, Coverages } from "../selection/select.ts";
import { crossFitTaus, landmarkTaus, tauGrid, upTo } from "../selection/taus.ts";
import { calibrationWarnings, capWarnings } from "../selection/warnings.ts";
import { rowsByCluster } from "../variance/design.ts";
import { defaultFloor, landmarksOf } from "./landmarks.ts";
import { populationOf } from "./populations.ts";
import { type AllowedCandidates, type RowsAndCurves, refitGuard } from "./refit.ts";
import { type PopulationEvidence, Tally, type TallyContext } from "./tally.ts";
import { type Threshold, timeLasted } from "./thresholds.ts";

/** A threshold, with the evidence for it. */
export interface CalibratedThreshold extends Threshold, CoverageEstimate {
  /** The cases that it rests on. */
  readonly rows: number;
  /** For new cases: their coverage if dropouts fare worse. */
  readonly dropouts?: DropoutSensitivity;
  /** For new cases: why their bounds are 0, or are not to be relied on. */
  readonly warnings: readonly Warning[];
}

interface ChoiceOptions extends Claim, Pick<PromiseOptions, "censoringFloor">, RunOptions {
  readonly kind: PromiseKind;
  readonly groups?: readonly string[];
  readonly landmarks?: boolean;
  /** With cross-fitting: the curves from all the rows, which give the bounds. */
  readonly refit?: RowsAndCurves;
}

/**
 * Chooses τ for every case, which comes first and whose coverages this gives too; then for each group, and for each
 * landmark. No row may have been seen by its own curves in `heldOutCurves`.
 */
export async function chooseThresholds(
  data: CaseData,
  heldOutCurves: GridCurves,
  options: ChoiceOptions,
): Promise<{ thresholds: CalibratedThreshold[]; coverages: Coverages }> {
  const { groups, refit, alpha } = options;
  const all = rowsByCluster(data);
  const maxTau = maxTauOf(options);
  const members = [...groupRows(groups ? Array.from(all, (row) => groups[row]) : [])];
  const guard = refit && refitGuard(data, heldOutCurves, refit, options);
  const shared = {
    data,
    times: heldOutCurves.times,
    kind: options.kind,
    claim: options,
    dropoutWeight: dropoutWeights(data),
  };
  const chooseFor = async (group: string | null, rows: Int32Array): ReturnType<typeof chooseThresholds> => {
    const start = populationOf(data, rows);
    // On a split no fold shares another's luck, and the floor for all cases is the usual one.
    const {
      censoringFloor = defaultFloor(group === null && !refit ? Infinity : start.design.effectiveCases),
    } = options;
    const later =
      options.landmarks && (group !== null || !groups) ? landmarksOf(data, rows, heldOutCurves, options) : [];
    const populations = [
      { ...start, lasted: 0, censoringFloor, taus: upTo(refit ? crossFitTaus : tauGrid, maxTau) },
      ...later.map((landmark) => ({ ...landmark, taus: upTo(landmarkTaus(alpha), maxTau) })),
    ];
    const found = await findingsOf(populations, shared, heldOutCurves, options);
    const allowed = populations.map((one, p) => ({
      ...one,
      taus: one.taus.subarray(0, found[p].chosen + 1),
    }));
    const chosen = (await guard?.(allowed)) ?? found.map((one) => one.chosen);
    const thresholds = populations.map(({ lasted, censoringFloor, design }, p) => {
      const coverage = found[p].coverages.at(chosen[p]);
      return {
        group,
        survived: timeLasted(heldOutCurves.times, lasted),
        ...coverage,
        censoringFloor,
        nearbyTau: nearbyTauOf(coverage, options),
        rows: design.cases,
        ...(lasted === 0 && { dropouts: found[p].sensitivityAt(chosen[p]) }),
        warnings:
          lasted > 0
            ? []
            : [
                ...calibrationWarnings(design, coverage.tau, found[p].coverages.at(1), options),
                ...capWarnings(found[p].coverages, found[p], options),
              ],
      };
    });
    const useful = Math.max(
      0,
      thresholds.findLastIndex(({ tau }) => tau > 0),
    );
    return { thresholds: thresholds.slice(0, useful + 1), coverages: found[0].coverages };
  };
  const { thresholds, coverages } = await chooseFor(null, all);
  for (const [group, places] of members.sort(([a], [b]) => (a < b ? -1 : 1)))
    thresholds.push(...(await chooseFor(group, gather(all, places))).thresholds);
  return { thresholds, coverages };
}

/** One pass over the curves of the first population serves the others, which lie within it. */
async function findingsOf(
  populations: readonly AllowedCandidates[],
  shared: TallyContext,
  heldOutCurves: GridCurves,
  options: ChoiceOptions,
): Promise<PopulationEvidence[]> {
  const tallies = populations.map((population) => new Tally(population, shared));
  const offer = (row: number, curves: CaseCurves): void => {
    for (const tally of tallies) tally.offer(row, curves);
  };
  // Held-out curves are only looked up, which no thread would speed.
  const run = options.refit ? { ...options, executor: undefined } : options;
  await forEachCaseCurves(heldOutCurves, shared.data.features, populations[0].rows, offer, run);
  return tallies.map((tally) => tally.findings());
}

/**
 * A τ can be large only because the bounds are stuck at a big step or at the floor, and a little later they are not.
 * So nearby times get hardly more than the curves say is missed here, or than right curves would be allowed.
 */
function nearbyTauOf(
  { tau, estimate, plugIn, limit }: CoverageEstimate,
  { alpha, guarantee, dropoutHazard = 1 }: Claim,
): number {
  const margin = guarantee === "marginal" ? 0 : Math.min(1, estimate) - limit;
  const ofRightCurves = dropoutHazard > 1 ? 0 : alpha - margin;
  return Math.min(tau, Math.max(0, 1 - plugIn + alpha / 30, ofRightCurves));
}
