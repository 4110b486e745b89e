import { normalQuantile } from "@tcsurv/core/numerics";
import type { Coverage } from "@tcsurv/metrics";

// When a coverage is clearly below the promise, and when it shows the promise. Every verdict goes by these.

/** Those of some checks that are clearly below the promise, or what is `due` of them, with one chance in forty of a false alarm among them all. */
export function clearlyLow<Check extends Coverage & { readonly due?: number }>(
  checks: readonly Check[],
  alpha: number,
): Check[] {
  const critical = -normalQuantile(0.025 / Math.max(1, checks.length));
  return checks.filter((check) => bestGuess(check) + critical * errorOf(check) < (check.due ?? 1 - alpha));
}

/** Cases that were seen to fall short have done so, whatever a model makes of the rest. */
const bestGuess = ({ estimate, bracket }: Pick<Coverage, "estimate" | "bracket">): number =>
  Math.min(estimate, bracket[1]);

export function errorOf({ estimate, interval: [lower, upper], bracket }: Coverage): number {
  const reach =
    estimate > bracket[1] ? Math.max(upper - lower, 1 - bracket[1]) / 2 : upper - Math.min(1, estimate);
  return reach / normalQuantile(0.975);
}

/** With fewer, even a perfect record leaves the promise open. */
const fewestCases = (alpha: number): number => 3 / alpha;

/** Whether coverage is about as promised, on enough cases to tell. `pooled` may stand for several checks. */
export function showsPromise(
  pooled: Pick<Coverage, "estimate" | "bracket">,
  checks: readonly Coverage[],
  alpha: number,
): boolean {
  return (
    pooled.estimate > 1 - 1.1 * alpha &&
    pooled.bracket[1] >= 1 - alpha &&
    checks.some(({ rows, interval: [lower] }) => rows >= fewestCases(alpha) && lower > 1 - 1.75 * alpha)
  );
}

/** A bound of 0 is always reached, and shows nothing. */
export const mostUnbounded = 0.5;
