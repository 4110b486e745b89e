import type { CalibratedThreshold } from "@tcsurv/calibration";
import type { Claim } from "@tcsurv/calibration/internal";
import type { Learner, Warning } from "@tcsurv/core";
import { selectColumns } from "@tcsurv/core/data";
import { dot, normalQuantile, range, sum } from "@tcsurv/core/numerics";
import {
  type Abilities,
  type CaseData,
  fromEntry,
  greatest,
  isLearner,
  least,
  listed,
  trended,
  withUnitWeights,
} from "@tcsurv/core/support";
import { cox } from "@tcsurv/cox";
import type { Library } from "@tcsurv/stacking";

/** The log hazard ratio for one unit of a feature that is a date. */
export interface Slope {
  readonly slope: number;
  readonly standardError: number;
}

/** A steady trend in the hazard, along that feature. */
export interface TrendFit extends Slope {
  /** How far past the latest date the promise reaches: one unit, which for dates is a year, unless they span less. */
  readonly ahead: number;
  /** The standard error of the log hazard that it gives a case that begins then. */
  readonly error: number;
}

const datesOf = ({ features }: CaseData, feature: number): Float64Array =>
  selectColumns(features, [feature]).values;
const centreOf = (dates: Float64Array, { weights }: CaseData): number => dot(dates, weights) / sum(weights);

/** By a Cox model of all the features on the clock of age. On the clock from entry, age would pass for a trend. */
export async function trendIn(cases: CaseData, feature: number, earlier?: Slope): Promise<TrendFit> {
  const data = withUnitWeights(cases);
  // The ridge is too slight to bias it, and keeps wide data solvable.
  const { coefficients, standardErrors } = await cox({ ridge: 1 }).fit(data);
  const events = range(data.time.length).filter((row) => data.event[row]);
  // At the worst, a cluster's events are worth one, as those of a history's rows are.
  const byCluster = new Map<number, number>();
  for (const row of events) {
    const cluster = data.clusters?.[row] ?? row;
    byCluster.set(cluster, (byCluster.get(cluster) ?? 0) + data.weights[row]);
  }
  const sizes = Float64Array.from(byCluster.values());
  const dates = datesOf(data, feature);
  const ahead = Math.min(1, greatest(dates) - least(dates));
  const reach = greatest(dates) + ahead / 2 - centreOf(dates, data);
  const own = {
    slope: coefficients[feature],
    standardError: standardErrors[feature] * Math.sqrt(dot(sizes, sizes) / sum(sizes)) || 0,
  };
  const slope = earlier ? pooled(own, earlier) : own;
  return { ...slope, ahead, error: reach * slope.standardError };
}

/** A few new rows say little of a slope, so an earlier one counts too, by its precision, unless they clearly contradict it. */
function pooled(own: Slope, earlier: Slope): Slope {
  if (own.standardError === 0) return earlier;
  const spread = Math.hypot(own.standardError, earlier.standardError);
  if (Math.abs(own.slope - earlier.slope) > 2.5 * spread) return own;
  return {
    slope: earlier.slope + (earlier.standardError / spread) ** 2 * (own.slope - earlier.slope),
    standardError: (own.standardError * earlier.standardError) / spread,
  };
}

/** With no `slope`, the learners do not see the date: G must not, since the end of the study is no property of a future case. */
export function withTrend(library: Library, data: CaseData, feature: number, slope?: number): Library {
  const centre = centreOf(datesOf(data, feature), data);
  // Anything else is for the stack to refuse.
  return [library].flat().map((learner) => {
    if (!isLearner(learner)) return learner;
    const isOnAge = slope !== undefined && data.exitTime && respectsEntry(learner);
    return trended({ learner: isOnAge ? fromEntry(learner) : learner, feature, slope, centre });
  });
}

const respectsEntry = (learner: Learner): boolean =>
  Boolean((learner as Abilities | undefined)?.respectsEntry);

/** A case that entered late began early, so only the learners that respect entry can tell a trend from age. */
export function forTrendWithEntry(library: Library): { learners: Library; warnings: Warning[] } {
  const all = [library].flat();
  const others = all.filter((learner) => isLearner(learner) && !respectsEntry(learner));
  if (others.length === 0) return { learners: library, warnings: [] };
  const reason = `With \`entry\`, ${listed(others.map(({ name }) => name))} cannot tell a \`trend\` from age`;
  return others.length < all.length
    ? {
        learners: all.filter((learner) => !others.includes(learner)),
        warnings: [{ code: "learner-failed", message: `${reason}, and had no part in the survival curve.` }],
      }
    : {
        learners: library,
        warnings: [
          {
            code: "unsupported-trend",
            message: `${reason}. Add a learner that respects entry, such as cox, to \`survival\`.`,
          },
        ],
      };
}

/** Calibration cannot see the slope's error, which grows as the trend is carried on. So each τ leaves room for both. */
export function allowingForSlope(
  threshold: CalibratedThreshold,
  { error }: TrendFit,
  claim: Claim,
): CalibratedThreshold {
  const { tau, nearbyTau, estimate, limit } = threshold;
  if (claim.guarantee === "marginal") return threshold;
  const margin = Math.max(0, estimate - limit) / claim.alpha;
  const kept = Math.exp(margin - Math.hypot(margin, normalQuantile(1 - claim.beta) * Math.min(1, error)));
  return { ...threshold, tau: kept * tau, nearbyTau: kept * nearbyTau };
}
