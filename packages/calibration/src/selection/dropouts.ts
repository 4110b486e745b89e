import type { Moments } from "../variance/sums.ts";

/** Every calibration gives its coverage under these hazard ratios for dropouts. */
export const shownHazards: readonly number[] = [2, 4, Infinity];

/** The estimated coverage if those who drop out fare worse than like cases that stay. */
export interface DropoutSensitivity {
  /** At rising ratios of their hazard to the others', from 1. */
  readonly coverage: readonly { readonly hazard: number; readonly estimate: number }[];
  /** If every dropout whose outcome was still open were missed. */
  readonly worst: number;
}

/** At one of the finite ratios that are always shown. */
export const coverageUnder = ({ coverage, worst }: DropoutSensitivity, ratio: 2 | 4): number =>
  coverage.find(({ hazard }) => hazard === ratio)?.estimate ?? worst;

type Estimates = Pick<Moments, "estimate" | "plugIn">;

/** A loss is read off the curves, and is about in proportion to the misses that they expect. This is that proportion. */
const lossPerMiss = ({ plugIn }: Estimates, loss: number): number => (plugIn < 1 ? loss / (1 - plugIn) : 0);

/** Curves that expect fewer misses than were seen understate the loss as much. Curves that expect more earn nothing. */
const scaledLoss = (alike: Estimates, loss: number): number =>
  loss + lossPerMiss(alike, loss) * Math.max(0, alike.plugIn - alike.estimate);

/** Given moments from which the mean `loss` has been taken already, allows for the curves' error in it too. */
export function underDropouts(moments: Moments, loss: number): Moments {
  const alike = { estimate: moments.estimate + loss, plugIn: moments.plugIn };
  const inflation = (1 + lossPerMiss(alike, loss)) ** 2;
  return {
    ...moments,
    estimate: alike.estimate - scaledLoss(alike, loss),
    variance: inflation * moments.variance,
    impliedMean: moments.impliedMean - loss,
    impliedVariance: inflation * moments.impliedVariance,
  };
}

/** From the estimates if dropouts fare alike, and the mean loss under each of the other hazard ratios. */
export function sensitivityOf(
  alike: Estimates,
  losses: readonly { readonly hazard: number; readonly loss: number }[],
): DropoutSensitivity {
  const most = losses.find(({ hazard }) => hazard === Infinity)?.loss ?? 0;
  const less = (loss: number): number => Math.max(0, Math.min(1, alike.estimate) - Math.min(most, loss));
  const coverage = losses
    .filter(({ hazard }) => hazard < Infinity)
    .map(({ hazard, loss }) => ({ hazard, estimate: less(scaledLoss(alike, loss)) }))
    .sort((a, b) => a.hazard - b.hazard);
  return { coverage: [{ hazard: 1, estimate: less(0) }, ...coverage], worst: less(most) };
}
