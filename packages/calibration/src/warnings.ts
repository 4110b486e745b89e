import type { SurvivalData, Warning } from "@tcsurv/core";
import { counted, percent, rounded } from "@tcsurv/core/support";
import type { CoverageEstimate, PromiseSettings } from "./selection.ts";

/** The fewest independent rows that can support the promise, even if every one is covered. */
function rowsNeeded({ alpha, beta, guarantee }: PromiseSettings): number {
  return Math.ceil(guarantee === "marginal" ? 1 / alpha - 1 : Math.log(beta) / Math.log1p(-alpha));
}

export function calibrationWarnings(
  data: SurvivalData,
  rows: number,
  tau: number,
  smallest: CoverageEstimate,
  promise: PromiseSettings,
): Warning[] {
  const needed = rowsNeeded(promise);
  const tooFew = `the promise takes at least ${counted(needed, "calibration row")} and there are ${Number.isInteger(rows) ? "" : "effectively "}${rounded(rows)}`;
  if (tau === 0) {
    const shown = promise.guarantee === "marginal" ? smallest.estimate : smallest.limit;
    const reason =
      rows < needed
        ? tooFew
        : `even the most cautious bound above 0 could be shown to cover only ${percent(shown, 1)} of cases, not ${percent(1 - promise.alpha)}`;
    const remedies =
      promise.guarantee === "marginal"
        ? "More rows or a larger `alpha`"
        : "More rows, a larger `alpha` or `beta`, or the marginal `guarantee`";
    return [{ code: "zero-bound", message: `Every bound is 0, because ${reason}. ${remedies} would help.` }];
  }
  if (rows < needed)
    return [
      { code: "few-rows", message: `Do not rely on these bounds: ${tooFew}. Add rows or raise \`alpha\`.` },
    ];
  const clusters = data.clusters ? new Set(data.clusters).size : Infinity;
  if (clusters >= needed) return [];
  return [
    {
      code: "few-clusters",
      message: `The calibration rows form only ${counted(clusters, "cluster")}. If rows in a cluster are much alike, the promise takes at least ${needed}, and may not hold for new clusters.`,
    },
  ];
}
