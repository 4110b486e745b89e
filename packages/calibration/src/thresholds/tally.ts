import { countAtMost } from "@tcsurv/core/numerics";
import type { CaseData } from "@tcsurv/core/support";
import type { CaseCurves } from "../curves/case-curves.ts";
import { DropoutLosses } from "../influence/dropouts.ts";
import { Influence, outcomeOf } from "../influence/influence.ts";
import type { PromiseKind } from "../kinds/kind.ts";
import {
  type DropoutSensitivity,
  sensitivityOf,
  shownHazards,
  underDropouts,
} from "../selection/dropouts.ts";
import { HighRiskSums } from "../selection/high-risk.ts";
import type { Claim } from "../selection/promise.ts";
import { Coverages } from "../selection/select.ts";
import { CoverageSums } from "../variance/sums.ts";
import type { AllowedCandidates } from "./refit.ts";
import { timeLasted } from "./thresholds.ts";

/** What all the tallies of one calibration share. */
export interface TallyContext {
  readonly data: CaseData;
  readonly times: Float64Array;
  readonly kind: PromiseKind;
  readonly claim: Claim;
  readonly dropoutWeight: (row: number, from: number) => number;
}

/** What a population's rows say of its candidates. */
export interface PopulationEvidence {
  readonly coverages: Coverages;
  /** The last candidate that keeps the promise, and the last that is fair to the highest-risk cases too. */
  readonly passing: number;
  readonly chosen: number;
  /** For new cases only. */
  sensitivityAt(k: number): DropoutSensitivity;
}

/** Adds up the evidence of one population's rows, which must be offered in its order. */
export class Tally {
  private readonly population: AllowedCandidates;
  private readonly shared: TallyContext;
  private readonly findEnds: ReturnType<PromiseKind["candidates"]>;
  private readonly influence: Influence;
  private readonly sums: CoverageSums;
  private readonly highRisk: HighRiskSums;
  /** The hazard ratios to be followed, the promise's own first, and the mean loss under each. */
  private readonly hazards: readonly number[];
  private readonly dropout: DropoutLosses;
  private readonly losses: readonly Float64Array[];
  private place = 0;

  constructor(population: AllowedCandidates, shared: TallyContext) {
    const { design, lasted, taus, censoringFloor } = population;
    const { times, kind, claim } = shared;
    const { dropoutHazard = 1 } = claim;
    this.population = population;
    this.shared = shared;
    this.findEnds = kind.candidates(times.length, taus, censoringFloor);
    this.influence = new Influence(times, taus.length);
    this.sums = new CoverageSums(design, taus.length);
    this.highRisk = new HighRiskSums(taus, claim);
    this.hazards = [...new Set([dropoutHazard, ...(lasted === 0 ? shownHazards : [])])].filter(
      (one) => one > 1,
    );
    this.dropout = new DropoutLosses(this.hazards, times.length, taus.length);
    this.losses = this.hazards.map(() => new Float64Array(taus.length));
  }

  offer(row: number, curves: CaseCurves): void {
    const { population, influence, place } = this;
    if (population.rows[place] !== row) return;
    const { data } = this.shared;
    const weight = population.design.sampling.weights[place];
    const conditional = curves.given(population.lasted - 1);
    const setByCurve = this.findEnds(conditional, influence.ends);
    influence.compute(conditional, data.time[row], outcomeOf(data, row));
    if (this.hazards.length > 0) this.addDropout(row, conditional, weight);
    this.sums.add(place, influence);
    this.highRisk.add(weight, setByCurve, influence);
    this.place++;
  }

  private addDropout(row: number, curves: CaseCurves, weight: number): void {
    const { population, influence, dropout } = this;
    const { data, times, claim, dropoutWeight } = this.shared;
    const standsFor = dropoutWeight(row, timeLasted(times, population.lasted));
    if (!standsFor || !dropout.compute(curves, influence.ends, countAtMost(times, data.time[row]), standsFor))
      return;
    const share = weight / population.design.weight;
    for (const [g, means] of this.losses.entries()) {
      const own = dropout.losses[g];
      for (let k = 0; k < means.length; k++) means[k] += share * own[k];
    }
    if (this.hazards[0] !== claim.dropoutHazard) return;
    for (const [k, loss] of dropout.losses[0].entries()) influence.value[k] -= loss;
  }

  findings(): PopulationEvidence {
    const { hazards, losses } = this;
    const { claim } = this.shared;
    const moments = this.sums.moments();
    const promised = hazards[0] === claim.dropoutHazard ? losses[0] : undefined;
    const judged = promised ? moments.map((one, k) => underDropouts(one, promised[k])) : moments;
    const coverages = new Coverages(this.population.taus, judged, this.population.design, claim);
    const passing = coverages.chosen();
    return {
      coverages,
      passing,
      chosen: Math.min(passing, this.highRisk.lastFair()),
      sensitivityAt: (k) =>
        sensitivityOf(
          { estimate: moments[k].estimate + (promised?.[k] ?? 0), plugIn: moments[k].plugIn },
          hazards.map((hazard, g) => ({ hazard, loss: losses[g][k] })),
        ),
    };
  }
}
