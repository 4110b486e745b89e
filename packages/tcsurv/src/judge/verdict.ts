import { normalQuantile, sum } from "@tcsurv/core/numerics";
import { counted, percent, quoted, rounded } from "@tcsurv/core/support";
import type { BacktestCoverage, Outturn, Verdict } from "@tcsurv/report";
import { clearlyLow, errorOf, mostUnbounded, showsPromise } from "./evidence.ts";

/** `peak` is the factor by which a season raised the hazard of its new cases. */
type Dated = Outturn & { readonly date: string; readonly peak: number };
type Check = BacktestCoverage & { readonly cases: string; readonly isNew: boolean; readonly due: number };

/** A count this many standard errors from its forecast is no bad luck, at any of a few dates. */
const farOut = 3.3;

/** Successive dates share their running cases, so those are judged a date at a time, and more strictly. */
export function verdictOf(
  outturns: readonly Dated[],
  alpha: number,
): { verdict: Verdict; reasons: string[] } {
  const parts = outturns.flatMap(({ date, peak, groups = [] }) =>
    groups.map((group) => ({
      ...group,
      date,
      peak,
      among: ` in ${quoted(`${group.column}: ${group.name}`)}`,
    })),
  );
  const checks = outturns.flatMap((outturn) => checksIn(outturn, alpha));
  const ofGroups = parts.flatMap((part) => (part.promised ? checksIn(part, alpha, part.among) : []));
  const misses = outturns.flatMap((outturn) => missedCount(outturn, alpha, farOut));
  const stricter = -normalQuantile(0.0005 / Math.max(1, parts.length));
  const failures = [
    ...coverageFailures(checks, ofGroups, alpha),
    ...misses,
    // Where the whole count missed, so do most of its parts.
    ...(misses.length > 0 ? [] : parts.flatMap((part) => missedCount(part, alpha, stricter, part.among))),
  ];
  if (failures.length > 0) return { verdict: "failed", reasons: failures };

  const counts = outturns.filter(({ followed = 1, forecast }) => followed > 0.05 && forecast.running > 0);
  const inside = counts.filter((outturn) => {
    const seen = seenInFull(outturn);
    return seen >= outturn.forecast.lower - 0.5 && seen <= outturn.forecast.upper + 0.5;
  }).length;
  const telling = checks.filter(
    ({ unverifiable, unbounded = 0 }) => unverifiable < 0.25 && unbounded < mostUnbounded,
  );
  const isShort = [true, false].some(
    (isNew) => pooled(checks.filter((check) => check.isNew === isNew)).bracket[1] < 1 - alpha,
  );
  const isShown = !isShort && showsPromise(pooled(telling), telling, alpha);
  const where =
    outturns.length > 1
      ? `within its forecast at ${inside} of ${counted(counts.length, "date")}`
      : `${inside > 0 ? "within" : "a little outside"} its forecast`;
  return {
    verdict: isShown && 2 * inside >= counts.length ? "held" : "undecided",
    reasons: [
      coverageSentence(checks, telling, isShown, alpha),
      ...(counts.length > 0 ? [`The number of events was ${where}.`] : []),
    ],
  };
}

function checksIn({ date, peak, newCases, running }: Dated, alpha: number, among = ""): Check[] {
  // New cases are promised their coverage over a whole year, so those of a high season are due less.
  const due = (1 - alpha) ** peak;
  return [
    ...(newCases ? [{ ...newCases, cases: `cases${among} that began after ${date}`, isNew: true, due }] : []),
    ...(running
      ? [{ ...running, cases: `cases${among} that were at risk on ${date}`, isNew: false, due: 1 - alpha }]
      : []),
  ];
}

function pooled(checks: readonly Check[]): Pick<Check, "rows" | "estimate" | "bracket"> {
  const rows = sum(checks.map((check) => check.rows));
  const meanOf = (figureOf: (check: Check) => number): number =>
    sum(checks.map((check) => check.rows * figureOf(check))) / rows;
  return {
    rows,
    estimate: meanOf(({ estimate }) => estimate),
    bracket: [meanOf(({ bracket }) => bracket[0]), meanOf(({ bracket }) => bracket[1])],
  };
}

function coverageFailures(checks: readonly Check[], ofGroups: readonly Check[], alpha: number): string[] {
  const low = clearlyLow([...checks, ...ofGroups], alpha);
  const overall = low.filter((check) => checks.includes(check));
  const fresh = checks.filter(({ isNew }) => isNew);
  const { rows, estimate } = pooled(fresh);
  const error = Math.hypot(...fresh.map((check) => check.rows * errorOf(check))) / rows;
  const due = sum(fresh.map((check) => check.rows * check.due)) / rows;
  const together =
    low.length === 0 && estimate + 2.5 * error < due ? [{ estimate, cases: "new cases of all dates" }] : [];
  return [...(overall.length > 0 ? overall : low), ...together].map(
    (check) =>
      `Only ${percent(check.estimate, 1)} of the ${check.cases} reached their bound, against the ${percent(1 - alpha)} promised.`,
  );
}

/** The fewer events follow-up could show, the further chance can take the count. This is as surprising a count in full. */
const seenInFull = ({ forecast: { seen, expected }, followed = 1 }: Outturn): number =>
  expected + Math.sqrt(followed) * (seen - expected);

function missedCount(outturn: Dated, alpha: number, errors: number, among = ""): string[] {
  const { seen, expected, lower, upper } = outturn.forecast;
  const error =
    Math.max(1, seen > expected ? upper - expected : expected - lower) / normalQuantile(1 - alpha / 2);
  // Small counts are skewed, and their square roots are not.
  const rootOf = (count: number): number => Math.sqrt(count + 0.375);
  const distance =
    Math.abs(rootOf(seenInFull(outturn)) - rootOf(expected)) /
    Math.abs(rootOf(Math.max(0, expected + (seen > expected ? error : -error))) - rootOf(expected));
  if (!(distance > errors && distance < Infinity)) return [];
  return [
    `After ${outturn.date} there were ${counted(Math.round(seen), "event")}${among}, far from the ${rounded(lower)} to ${rounded(upper)} that were forecast.`,
  ];
}

function coverageSentence(
  checks: readonly Check[],
  telling: readonly Check[],
  isShown: boolean,
  alpha: number,
): string {
  const promised = `at least ${percent(1 - alpha)} was promised`;
  if (isShown)
    return `About ${percent(pooled(telling).estimate, 0)} of cases reached their bound, where ${promised}.`;
  if (checks.length === 0) return "No case was followed afterwards.";
  if (checks.every(({ unbounded = 0 }) => unbounded >= mostUnbounded))
    return "Most cases were promised nothing, so their bounds show nothing.";
  const { rows, bracket } = pooled(checks);
  const short = `${Math.round(rows * (1 - bracket[1]))} of ${counted(rows, "bound")} fell short, where ${promised} to hold`;
  return telling.length === 0
    ? `So far ${short}, but follow-up has yet to reach many of them.`
    : `${short}. That is too few, or too close, to tell.`;
}
