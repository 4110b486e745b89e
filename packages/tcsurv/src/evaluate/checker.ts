import { conditioner, Influence, noEnd, outcomeOf, type RowReader } from "@tcsurv/calibration/internal";
import { countAtMost, countBelow } from "@tcsurv/core/numerics";
import { type CaseData, quantile } from "@tcsurv/core/support";
import { CoverageEvidence, weightFloor } from "@tcsurv/metrics/internal";
import type { Evaluation } from "@tcsurv/report";
import { ruleOf } from "../model/rule.ts";
import type { ModelState } from "../model/state.ts";

/** Rows beyond these would hardly narrow a landmark's interval, and each needs most of its curve. */
const mostLandmarkRows = 20_000;
const fewestLandmarkRows = 30;

/** The evidence for the cases that have lasted some steps of the model's grid. */
interface Landmark {
  readonly lasted: number;
  readonly weights: Float64Array;
  readonly evidence: CoverageEvidence;
}

export interface Checker {
  /** For the rows as they enter. */
  readonly evidence: CoverageEvidence;
  /** Takes in one row, with the model's curves and the row's own G on `grid`. False if G hardly reaches its bound. */
  check(row: number, reader: RowReader, censoring: (step: number) => number): boolean;
  landmarks(): Evaluation["landmarks"];
}

/** Checks the model's promise row by row, for new cases and at a few landmarks. `grid` includes the model's. */
export function checkerOf(
  model: ModelState,
  data: CaseData,
  entry: Float64Array | undefined,
  grid: Float64Array,
): Checker {
  const { times, competing } = model.curves;
  const rows = data.time.length;
  const [rule, floor, given] = [ruleOf(model), weightFloor(rows), conditioner(grid.length)];
  const stride = Math.ceil(rows / mostLandmarkRows);
  const landmarks = [0, ...landmarkSteps(model, data)].map((lasted): Landmark => {
    const weights = lasted === 0 ? data.weights : new Float64Array(rows);
    return { lasted, weights, evidence: new CoverageEvidence({ ...data, weights }) };
  });
  const steps = Int32Array.from(times, (time) => countBelow(grid, time));
  const curves = { survival: grid.slice(), censoring: grid.slice(), competing: competing && grid.slice() };
  // The model's rule sets the ends, and not a family.
  const influence = new Influence(() => {}, Float64Array.of(model.curves.tau), grid);
  const { ends } = influence;

  return {
    evidence: landmarks[0].evidence,
    check(row, reader, censoring) {
      const running = (j: number): number => reader.running(steps[j]);
      const onModelGrid: RowReader = {
        running,
        spared: competing ? (j) => reader.spared(steps[j]) : running,
        censoring: (j, enough) => reader.censoring(steps[j], enough),
      };
      let [read, isVerifiable] = [0, true];
      for (const { lasted, weights, evidence } of landmarks) {
        if (lasted > 0 && (row % stride !== 0 || data.time[row] <= times[lasted - 1])) break;
        const { lower, upper } = rule(onModelGrid, {
          group: data.groups?.[row],
          entry: entry?.[row],
          lasted,
        });
        [ends.lower[0], ends.upper[0]] = [steps[lower] ?? noEnd, steps[upper] ?? noEnd];
        const passed = lasted > 0 ? steps[lasted - 1] + 1 : 0;
        // φ needs nothing after the ends.
        for (; read <= Math.max(ends.lower[0], ends.upper[0], passed - 1); read++) {
          curves.survival[read] = reader.running(read);
          curves.censoring[read] = Math.max(floor, censoring(read));
          if (curves.competing) curves.competing[read] = reader.spared(read) - curves.survival[read];
        }
        if (lasted > 0) weights[row] = data.weights[row] / curves.censoring[passed - 1];
        else isVerifiable = curves.censoring[read - 2] !== floor;
        influence.compute(given(curves, passed), data.time[row], outcomeOf(data, row));
        evidence.set(row, grid, influence);
      }
      return isVerifiable;
    },
    landmarks: () =>
      landmarks.slice(1).map(({ lasted, weights, evidence }) => {
        const { subgroups, ...coverage } = evidence.coverage([]);
        const bounds = evidence.lowerBound.filter((_, row) => weights[row] > 0).sort();
        const survived = times[lasted - 1];
        return { survived, remaining: Math.max(0, quantile(bounds, 0.5) - survived), ...coverage };
      }),
  };
}

/** Where a fifth of the rows have left, two fifths and so on, as far as the model promises anything. */
function landmarkSteps({ curves: { times }, thresholds }: ModelState, { time }: CaseData): number[] {
  const sorted = time.toSorted();
  const last = thresholds.reduce((most, { lasted }) => Math.max(most, lasted), 0);
  const steps = [0.2, 0.4, 0.6, 0.8].map((share) =>
    Math.min(last, countAtMost(times, quantile(sorted, share))),
  );
  const leftAt = (lasted: number): number => sorted.length - countAtMost(sorted, times[lasted - 1]);
  return [...new Set(steps)].filter(
    (lasted) => lasted > 0 && leftAt(lasted) >= Math.max(fewestLandmarkRows, sorted.length / 100),
  );
}
