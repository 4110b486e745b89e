import { type KindDefinition, PromiseKind } from "./kind.ts";

/** Covered means T ≥ L, the time by which τ of the case's curve has gone. */
const lowerBound: KindDefinition = {
  lowerLevel: (tau) => 1 - tau,
  covered: {
    will: "stay event-free at least until their bound",
    did: "stayed event-free at least until their bound",
  },
  requires: [],
};

/** The same on the curve of one minus the incidence. A competing event leaves a case covered. */
const incidenceBound: KindDefinition = {
  ...lowerBound,
  covered: {
    will: "not have the event before their bound, whether or not they have a competing event",
    did: "did not have the event before their bound",
  },
  requires: ["competing"],
};

/** Covered means L ≤ T ≤ U, with half of τ beyond each end. */
function intervalAround({ requires }: KindDefinition): KindDefinition {
  return {
    lowerLevel: (tau) => 1 - tau / 2,
    upperLevel: (tau) => tau / 2,
    covered: {
      will: "have the event between their two bounds (or not before the lower, if there is no upper one)",
      did: "kept within their bounds",
    },
    requires: ["interval", ...requires],
  };
}

export function kindOf(promise: { readonly interval?: boolean; readonly competing?: unknown }): PromiseKind {
  const bound = promise.competing ? incidenceBound : lowerBound;
  return new PromiseKind(promise.interval ? intervalAround(bound) : bound);
}
