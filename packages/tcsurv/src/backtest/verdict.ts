import { normalQuantile, sum } from "@tcsurv/core/numerics";
import { counted, percent, rounded } from "@tcsurv/core/support";
import type { Backtest, BacktestCut } from "@tcsurv/report";
import { clearlyLow, errorOf, showsPromise } from "../evaluate/verdicts.ts";

/** A count this many standard errors from its forecast is no bad luck, at any of a few dates. */
const farOut = 3.3;

/** Successive dates share their running cases, so those are judged a date at a time, and more strictly. */
export function verdictOf(
  cuts: readonly BacktestCut[],
  alpha: number,
): Pick<Backtest, "verdict" | "reasons"> {
  const promised = percent(1 - alpha);
  const checks = cuts.flatMap(({ date, newCases, running }) => [
    ...(newCases ? [{ ...newCases, cases: `that began after ${date}`, isNew: true }] : []),
    ...(running ? [{ ...running, cases: `that were running on ${date}`, isNew: false }] : []),
  ]);
  const failures = clearlyLow(checks, alpha).map(
    ({ estimate, cases }) =>
      `Only ${percent(estimate, 1)} of the cases ${cases} reached their bound, against the ${promised} promised.`,
  );

  const fresh = checks.filter(({ isNew }) => isNew);
  const [rows, meanOf] = [
    sum(fresh.map((check) => check.rows)),
    (some: typeof checks): number =>
      sum(some.map(({ rows, estimate }) => rows * estimate)) / sum(some.map(({ rows }) => rows)),
  ];
  const error = Math.hypot(...fresh.map((check) => check.rows * errorOf(check))) / rows;
  if (failures.length === 0 && meanOf(fresh) + 2.5 * error < 1 - alpha)
    failures.push(
      `Only ${percent(meanOf(fresh), 1)} of all the new cases reached their bound, against the ${promised} promised.`,
    );

  for (const { date, forecast, followed = 1 } of cuts) {
    const { seen, expected, lower, upper } = forecast;
    const reach =
      Math.max(1, seen > expected ? upper - expected : expected - lower) / normalQuantile(1 - alpha / 2);
    if (Math.sqrt(followed) * Math.abs(seen - expected) > farOut * reach)
      failures.push(
        `After ${date} there were ${counted(Math.round(seen), "event")}, far from the ${rounded(lower)} to ${rounded(upper)} that were forecast.`,
      );
  }
  if (failures.length > 0) return { verdict: "failed", reasons: failures };

  const inside = cuts.filter(({ forecast: { seen, expected, lower, upper }, followed = 1 }) => {
    // The fewer events follow-up could show, the further chance can take the count.
    const scaled = expected + Math.sqrt(followed) * (seen - expected);
    return scaled >= lower - 0.5 && scaled <= upper + 0.5;
  }).length;
  const verified = checks.filter(({ unverifiable }) => unverifiable < 0.25);
  const reasons = [
    verified.length > 0
      ? `About ${percent(Math.min(1, meanOf(verified)), 0)} of cases reached their bound, where at least ${promised} was promised.`
      : "Follow-up after those dates hardly ever reaches a bound.",
    `The number of events was within its forecast at ${inside} of ${counted(cuts.length, "date")}.`,
  ];
  return {
    verdict:
      showsPromise(meanOf(verified), verified, alpha) && 2 * inside >= cuts.length ? "held" : "undecided",
    reasons,
  };
}
