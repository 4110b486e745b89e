import {
  CaseCurves,
  Influence,
  type NewCases,
  noEnd,
  outcomeOf,
  riskSetsAt,
  rowsByCluster,
  ruleOf,
  stepsLasted,
  survivorsOf,
} from "@tcsurv/calibration/internal";
import type { Curves } from "@tcsurv/core/contracts";
import { countAtMost, countBelow, gather } from "@tcsurv/core/numerics";
import { type CaseData, distributionOf } from "@tcsurv/core/support";
import { CoverageEvidence, weightFloor } from "@tcsurv/metrics/internal";
import type { Evaluation } from "@tcsurv/report";
import type { ModelState } from "../state/state.ts";

/** Rows beyond these would hardly narrow a landmark's interval, and each needs most of its curve. */
const mostLandmarkRows = 20_000;
const fewestLandmarkRows = 30;

export interface CoverageEstimator {
  /** For the rows as they enter. */
  readonly evidence: CoverageEvidence;
  /** Takes in one row, with the model's curves and the row's own G on `grid`. False if G hardly reaches its bound. */
  check(row: number, curves: CaseCurves, censoring: (step: number) => number): boolean;
  landmarks(): Evaluation["landmarks"];
}

/** The cases, as the model is given them. */
export interface JudgedCases extends Pick<NewCases, "entry" | "groups"> {
  /** For cases that were bounded while running: how long each had lasted, on the curves' clock. */
  readonly lasted?: Float64Array;
  /** The latest that each one's bound can be, as where a season moved it. */
  readonly latest?: Float64Array;
  /** Whether to bound them again at a few landmarks. */
  readonly atLandmarks?: boolean;
}

/** The one estimate of how a model's bounds did. `data` is on the curves' clock, and `grid` includes the model's. */
export function coverageEstimatorOf(
  model: ModelState,
  data: CaseData,
  { entry, groups, lasted, latest, atLandmarks }: JudgedCases,
  grid: Float64Array,
  ownCensoring: Curves,
): CoverageEstimator {
  const { times } = model.curves;
  const rule = ruleOf(model);
  const floor = weightFloor(data.time.length);
  const steps = Int32Array.from(times, (time) => countBelow(grid, time));
  const reached = atLandmarks ? landmarkSteps(model, data).map((count) => count - 1) : [];
  const censoringOf =
    (rows: Int32Array): Curves =>
    (i) => {
      const curve = ownCensoring(rows[i]);
      return (k) => Math.max(floor, curve(steps[reached[k]]));
    };
  const landmarks = riskSetsAt(
    data,
    rowsByCluster(data),
    gather(times, reached),
    censoringOf,
    mostLandmarkRows,
  ).map((set, k) => ({
    step: reached[k],
    members: new Set(set.rows),
    evidence: new CoverageEvidence(data, survivorsOf(data, set)),
  }));
  const atStart = new CoverageEvidence(data);
  const influence = new Influence(grid, 1);
  const { ends } = influence;
  const eventFreeValues = grid.slice();
  const censoringValues = grid.slice();

  return {
    evidence: atStart,
    check(row, curves, censoring) {
      const onModelGrid = curves.onSteps(steps);
      const standing = { group: groups?.[row], entry: entry?.[row] };
      const observed = new CaseCurves({
        ...curves.chances,
        eventFree: remembered(curves.chances.eventFree, eventFreeValues),
        censoring: remembered((j) => Math.max(floor, censoring(j)), censoringValues),
      });
      const elapsed = lasted?.[row] ?? 0;
      const start = { step: stepsLasted(times, elapsed) - 1, evidence: atStart };
      let isVerifiable = true;
      for (const { step, evidence } of [start, ...landmarks.filter(({ members }) => members.has(row))]) {
        const { lower, upper } = rule(onModelGrid.given(step), standing);
        ends.lower[0] = steps[lower] ?? noEnd;
        ends.upper[0] = steps[upper] ?? noEnd;
        if (latest && ends.lower[0] !== noEnd)
          ends.lower[0] = Math.min(ends.lower[0], countBelow(grid, latest[row]));
        const known = evidence === atStart ? stepsLasted(grid, elapsed) - 1 : steps[step];
        influence.compute(observed.given(known), data.time[row], outcomeOf(data, row));
        evidence.set(row, grid, influence);
        const last = Math.max(ends.lower[0], ends.upper[0]);
        if (evidence === atStart && last > 0) isVerifiable = observed.chances.censoring(last - 1) > floor;
      }
      return isVerifiable;
    },
    landmarks: () =>
      landmarks.map(({ step, evidence }) => {
        const { subgroups, ...coverage } = evidence.coverage([]);
        const { rows, design } = evidence.population;
        const median = distributionOf(gather(evidence.lowerBound, rows), design.sampling.weights).quantile(
          0.5,
        );
        return {
          survived: times[step],
          remaining: Math.max(0, median - times[step]),
          ...coverage,
        };
      }),
  };
}

/** A curve that each landmark reads again is worked out once, as far as it is needed. */
function remembered(curve: (step: number) => number, values: Float64Array): (step: number) => number {
  let known = 0;
  return (step) => {
    for (; known <= step; known++) values[known] = curve(known);
    return values[step];
  };
}

/** Where a fifth of the rows have left, two fifths and so on, as far as the model promises anything. */
function landmarkSteps({ curves: { times }, thresholds }: ModelState, { time, weights }: CaseData): number[] {
  const sorted = time.toSorted();
  const { quantile } = distributionOf(time, weights);
  const last = thresholds.reduce((most, { survived }) => Math.max(most, stepsLasted(times, survived)), 0);
  const steps = [0.2, 0.4, 0.6, 0.8].map((share) => Math.min(last, countAtMost(times, quantile(share))));
  const leftAt = (lasted: number): number => sorted.length - countAtMost(sorted, times[lasted - 1]);
  return [...new Set(steps)].filter(
    (lasted) => lasted > 0 && leftAt(lasted) >= Math.max(fewestLandmarkRows, sorted.length / 100),
  );
}
