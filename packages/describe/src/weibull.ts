import { weibull } from "@tcsurv/aft";
import { selectColumns } from "@tcsurv/core/data";
import { cholesky, dot } from "@tcsurv/core/numerics";
import { clusterProducts, fromLog, quadraticForm, type StudyRows } from "./cohort.ts";
import type { GroupDescription } from "./results.ts";

/** ln(−ln 0.9): where the B10 life lies on the scale of the residuals. */
const tenthEnded = Math.log(-Math.log(0.9));

/** Null without two events at different times, or with one at time 0. */
export async function weibullOf(cohort: StudyRows): Promise<GroupDescription["weibull"]> {
  const { time, event, weights, entry } = cohort;
  const eventTimes = new Set(time.filter((_, row) => event[row]));
  if (eventTimes.size < 2 || eventTimes.has(0)) return null;
  const { intercept, scale, warnings } = await weibull().fit({
    ...cohort,
    features: selectColumns(cohort.features, []),
  });
  if (warnings.length > 0) return null;

  // The derivatives by the intercept and by ln scale. With z the residual, a row's log-likelihood is δ (z − ln scale) − exp z.
  const scores = [time.map(() => 0), time.map(() => 0)];
  const information = new Float64Array(4);
  const add = (row: number, at: number, ended: number, weight: number): void => {
    if (at === 0) return;
    const z = (Math.log(at) - intercept) / scale;
    const hazard = Math.exp(z);
    const excess = Math.exp(z) - ended;
    scores[0][row] += (weight * excess) / scale;
    scores[1][row] += weight * (z * excess - ended);
    information[0] += (weight * hazard) / scale ** 2;
    information[2] += (weight * (z * hazard + excess)) / scale;
    information[3] += weight * z * (z * hazard + excess);
  };
  time.forEach((exit, row) => {
    add(row, exit, event[row], weights[row]);
    add(row, entry?.[row] ?? 0, 0, -weights[row]);
  });
  const factor = cholesky(information, new Float64Array(2));
  const products = cohort.isRobust && clusterProducts(cohort, scores);
  const errorOf = (...slopes: number[]): number => {
    const solved = factor.solve(Float64Array.from(slopes));
    return Math.sqrt(products ? quadraticForm(products, solved) : dot(solved, Float64Array.from(slopes)));
  };
  return {
    shape: fromLog(-Math.log(scale), errorOf(0, 1)),
    scale: fromLog(intercept, errorOf(1, 0)),
    b10: fromLog(intercept + scale * tenthEnded, errorOf(1, scale * tenthEnded)),
  };
}
