import type { RowEvidence } from "../variance/sums.ts";
import { type Claim, maxTauOf } from "./promise.ts";
import { passes } from "./select.ts";

/** With a smaller share held down, the rest can miss at most 1.25 α, and the rule would only add noise. */
const fewestHeld = 0.2;

/**
 * The coverage among the cases whose own curve sets their bound. Where events are rare, most other bounds are held at the
 * end of follow-up and hardly ever missed. They may not lend that slack to those most at risk, unless the user has raised `maxTau`.
 */
export class HighRiskSums {
  /** These cases may be few, and their bad luck may not take τ below α / 2. */
  private readonly first: number;
  private readonly alpha: number;
  private readonly weight: Float64Array;
  private readonly value: Float64Array;
  private allWeight = 0;

  constructor(taus: Float64Array, claim: Claim) {
    const isLifted = maxTauOf(claim) > maxTauOf({ ...claim, maxTau: undefined });
    this.first = isLifted ? taus.length : taus.findLastIndex((tau) => tau <= claim.alpha / 2) + 1;
    this.alpha = claim.alpha;
    this.weight = new Float64Array(taus.length);
    this.value = new Float64Array(taus.length);
  }

  /** For a row whose curve sets its bound at the first `setByCurve` candidates. */
  add(weight: number, setByCurve: number, { value }: RowEvidence): void {
    this.allWeight += weight;
    for (let k = this.first; k < setByCurve; k++) {
      this.weight[k] += weight;
      this.value[k] += weight * value[k];
    }
  }

  /** The last candidate before those cases fall short. An estimate will do, since the confidence is paid for overall. */
  lastFair(): number {
    const { weight, value, alpha } = this;
    const unfair = weight.findIndex(
      (total, k) =>
        total > 0 && total < (1 - fewestHeld) * this.allWeight && !passes(value[k] / total, alpha),
    );
    return (unfair < 0 ? weight.length : unfair) - 1;
  }
}
