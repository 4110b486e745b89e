import { justBefore } from "@tcsurv/core/support";
import type { Setting } from "./setting.ts";

/** What is truly to come for a case that is still running at some time. */
export interface ConditionalLaw {
  /** The chance of getting that far. */
  readonly reaching: number;
  /** Of no event before `lower`, and of one by `upper` unless that is infinite. */
  chanceCovered(lower: number, upper: number): number;
  /** When the event's incidence from then on reaches this share. Infinity if it never does. */
  quantile(share: number): number;
}

export function conditionalLawOf(
  { event, competing }: Setting,
  features: Float64Array,
  survived: number,
): ConditionalLaw {
  const law = event(features);
  const other = competing?.(features);
  const own = 1 - (other?.chance ?? 0);
  const [left, otherLeft] = [law, other?.time].map((one) =>
    survived > 0 ? (one?.survival(survived) ?? 0) : 1,
  );
  const reaching = own * left + (1 - own) * otherLeft;
  const eventFree = (time: number): number => 1 - (own * (left - law.survival(time))) / reaching;
  return {
    reaching,
    chanceCovered: (lower, upper) =>
      (lower > survived ? eventFree(justBefore(lower)) : 1) - (upper < Infinity ? eventFree(upper) : 0),
    quantile(share) {
      const remaining = left - (share * reaching) / own;
      return remaining > 0 ? law.quantile(1 - remaining) : Infinity;
    },
  };
}
