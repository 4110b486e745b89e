import { sweepRiskSets } from "@tcsurv/core/data";
import { gather, order, range, sum } from "@tcsurv/core/numerics";
import { type CaseData, withAnyEvent } from "@tcsurv/core/support";

/**
 * Vickers' decision curve: true positives for each case, less false ones at the threshold's odds. The rows are
 * `censoredAt` the horizon, and `observed` is the risk of them all.
 */
export function netBenefitOf(
  data: CaseData,
  risk: Float64Array,
  horizon: number,
  observed: number,
): { threshold: number; model: number | null; all: number }[] {
  const total = sum(data.weights);
  const ended = withAnyEvent(data);
  let picked = order(data.time);
  return Array.from(range(99), (k) => {
    const threshold = (k + 1) / 100;
    const benefitAt = (chance: number): number => chance - ((1 - chance) * threshold) / (1 - threshold);
    const all = benefitAt(observed);
    picked = picked.filter((row) => risk[row] >= threshold);
    const last = picked.at(-1);
    if (last === undefined) return { threshold, model: 0, all };

    // Kaplan–Meier's risk, or Aalen and Johansen's, from the horizon back to the start.
    let incidence = 0;
    let isKnown = data.time[last] > horizon;
    sweepRiskSets(ended, picked, (start, end, failed, survivors) => {
      let events = 0;
      for (let i = start; i < end; i++) events += data.weights[picked[i]] * data.event[picked[i]];
      incidence = (events + survivors * incidence) / (failed + survivors);
      isKnown ||= survivors === 0;
    });
    const share = sum(gather(data.weights, picked)) / total;
    return { threshold, model: isKnown ? share * benefitAt(incidence) : null, all };
  });
}
