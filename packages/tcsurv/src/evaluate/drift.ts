import { designOf } from "@tcsurv/calibration/internal";
import type { SurvivalData, Warning } from "@tcsurv/core";
import { countAtMost, normalQuantile } from "@tcsurv/core/numerics";
import { type CaseData, listed, percent, quoted, rounded } from "@tcsurv/core/support";
import { featureNames } from "@tcsurv/dataset/internal";
import type { FitSummary } from "@tcsurv/report";
import { featureDistributions } from "../state/profile.ts";
import type { ModelState } from "../state/state.ts";
import type { CurveReading } from "./reading.ts";

/** A gap between two distributions must be this large to be worth a word, and also beyond chance. */
const leastGap = 0.1;
const falseAlarms = 0.001;

export function featureDrift(
  summary: FitSummary,
  { profile, isProfileWeighted }: ModelState,
  data: CaseData,
): Warning[] {
  const sources = summary.columns.flatMap((column) => featureNames(column).map((_, k) => ({ column, k })));
  const isComparable = isProfileWeighted || summary.outcome.weights === undefined;
  const distributionAt = featureDistributions(isComparable ? data : { features: data.features });
  // Clusters count, and not their rows, which may share their features.
  const { effectiveClusters: units, cases } = designOf(data);
  const fittedUnits = (summary.rows * units) / cases;
  // Kolmogorov and Smirnov's critical gap, shared out among the features.
  const byChance = Math.sqrt(
    (Math.log((2 * sources.length) / falseAlarms) / 2) * (1 / units + 1 / fittedUnits),
  );
  const moved = sources.filter(({ column, k }, j) => {
    // A model with no profile still knows its numbers' medians.
    const points = profile[j] ?? (column.kind !== "category" && k === 0 ? [column.fill] : []);
    const { shareAtMost, shareBelow } = distributionAt(j);
    return points.some((point, i) => {
      const share = (i + 1) / (points.length + 1);
      const gap = Math.max(share - shareAtMost(point), shareBelow(point) - share);
      return gap > Math.max(leastGap, byChance);
    });
  });
  const names = [...new Set(moved.map(({ column }) => column.name))];
  if (names.length === 0) return [];
  const message = `These rows differ clearly from the fit's in ${listed(names.map(quoted))}. The promise is for cases like the fit's, so trust the coverage found here, and consider fitting again.`;
  return [{ code: "feature-drift", message, columns: names }];
}

export function followUpDrift(
  summary: FitSummary,
  data: SurvivalData,
  times: Float64Array,
  { observed, unverifiable }: CurveReading,
): Warning[] {
  const sorted = data.time.toSorted();
  const units = designOf({ weights: data.weights, clusters: data.clusters }).effectiveClusters;
  const critical = normalQuantile(1 - falseAlarms / 10);
  const gaps = times.map((time, k) => {
    // The fit's censoring curve may stop short of an end that all its rows share.
    if (time >= summary.followUp) return 0;
    const expected = observed.expected[k];
    const found = observed.found[k];
    const level = Math.max(expected, found);
    // Peto's variance, of both curves.
    const atRisk = ((sorted.length - countAtMost(sorted, time) + 1) * units) / sorted.length;
    const error =
      level *
      Math.sqrt(((1 - Math.min(expected, found)) / atRisk) * (1 + sorted.length / summary.trainingRows));
    const gap = Math.abs(found - expected);
    return gap > Math.max(leastGap, critical * error) ? gap : 0;
  });
  const k = gaps.indexOf(Math.max(...gaps));
  const warnings: Warning[] = [];
  if (gaps[k] > 0) {
    warnings.push({
      code: "follow-up-drift",
      message: `These rows were followed differently from the fit's: the chance of still being observed at time ${rounded(times[k])} is ${percent(observed.found[k], 0)}, where the fit would have ${percent(observed.expected[k], 0)}. The scores allow for that.`,
    });
  }
  if (unverifiable > 0.05) {
    warnings.push({
      code: "short-follow-up",
      message: `For ${percent(unverifiable, 0)} of these rows, follow-up hardly ever reaches the bound. There the estimated coverage takes the model's word, so only the range with no model is evidence. Evaluate again after longer follow-up.`,
    });
  }
  return warnings;
}
