import type { Warning } from "@tcsurv/core";
import { counted, percent, rounded } from "@tcsurv/core/support";
import type { SamplingDesign } from "../variance/design.ts";
import { type Claim, maxTauOf, rowsNeeded } from "./promise.ts";
import { type CoverageEstimate, type Coverages, decidingCoverage } from "./select.ts";

export function calibrationWarnings(
  design: SamplingDesign,
  tau: number,
  smallest: CoverageEstimate,
  promise: Claim,
): Warning[] {
  const needed = rowsNeeded(promise);
  // Equal weights give a whole number only up to rounding.
  const [rows, clusters] = [design.effectiveCases, design.effectiveClusters].map((size) =>
    Number(size.toPrecision(9)),
  );
  const tooFew = `the promise takes at least ${counted(needed, "calibration row")} and there are ${Number.isInteger(rows) ? "" : "effectively "}${rounded(rows)}`;
  const warnings: Warning[] = [];
  if (tau === 0) {
    const shown = decidingCoverage(smallest, promise);
    const reason =
      rows < needed
        ? tooFew
        : `even the most cautious bound above 0 could be shown to cover only ${percent(shown, 1)} of cases, not ${percent(1 - promise.alpha)}`;
    const remedies =
      promise.guarantee === "marginal"
        ? "More rows or a larger `alpha`"
        : "More rows, a larger `alpha` or `beta`, or the marginal `guarantee`";
    warnings.push({
      code: "zero-bound",
      message: `Every bound is 0, because ${reason}. ${remedies} would help.`,
    });
  } else if (rows < needed) {
    warnings.push({
      code: "few-rows",
      message: `Do not rely on these bounds: ${tooFew}. Add rows or raise \`alpha\`.`,
    });
  }
  if (rows >= needed && clusters < needed) {
    const size = Number.isInteger(clusters)
      ? `form only ${counted(clusters, "cluster")}`
      : `fall so unevenly into clusters that they are worth only ${clusters.toFixed(1)} of equal size`;
    warnings.push({
      code: "few-clusters",
      message: `The calibration rows ${size}. With fewer than ${needed}, the bounds are cautious and may still not hold for new clusters. Add clusters; or, if new cases will come from these same ones, leave out \`cluster\` and use its column as a feature.`,
    });
  }
  return warnings;
}

/**
 * Said only if the promise alone would allow every τ up to the cap, and bounds were still moving when they were stopped.
 * Those at a big step or at the end of follow-up are not.
 */
export function capWarnings(
  coverages: Coverages,
  { passing, chosen }: { readonly passing: number; readonly chosen: number },
  promise: Claim,
): Warning[] {
  const maxTau = maxTauOf(promise);
  const { tau, estimate, plugIn } = coverages.at(chosen);
  const isMoving = plugIn <= coverages.at(Math.floor(0.8 * chosen)).plugIn - 1e-3 * maxTau;
  if (coverages.at(passing).tau < maxTau || !isMoving) return [];
  const overall = percent(Math.min(1, estimate), 1);
  const reason =
    tau < maxTau
      ? `τ was stopped where coverage is still ${overall}, so that the cases whose own curve sets their bound are covered ${percent(1 - promise.alpha)} of the time too. A \`maxTau\` above ${maxTau}`
      : `τ was stopped by \`maxTau\`, where coverage is still ${overall}: no bound passes the time at which its own curve gives it a risk of ${percent(maxTau)}. A larger one`;
  return [
    {
      code: "max-tau",
      message: `${reason} would give the riskiest cases later bounds, which they would miss more often.`,
    },
  ];
}
