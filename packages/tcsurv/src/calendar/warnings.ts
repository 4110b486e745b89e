import type { Remedy, Warning } from "@tcsurv/core";
import { percent } from "@tcsurv/core/support";
import {
  type Blueprint,
  type ColumnTable,
  isHistory,
  isValue,
  originColumnOf,
} from "@tcsurv/dataset/internal";
import { changeWords, fixed } from "@tcsurv/report/internal";
import type { Diagnosis } from "./diagnosis.ts";
import type { CalendarSeries } from "./series.ts";

/** What the wording needs to know of the fit. */
export interface CalendarContext {
  readonly series: CalendarSeries;
  readonly blueprint: Blueprint;
  readonly table: ColumnTable;
  readonly alpha: number;
  readonly isInterval: boolean;
  /** The fit's own estimate of its coverage. */
  readonly coverage: number;
  /** Whether the fit has a trend, and why one could not be carried on. */
  readonly hasTrend: boolean;
  readonly trendFault?: string;
  dateAt(tick: number): string;
  /** Whether enough cases began from then on to earn the promise by themselves. */
  hasCasesFrom(tick: number): boolean;
}

/** A smaller change is within what calibration leaves to spare. */
const leastChange = 1.05;

/** Names what the calendar shows, and offers only the remedy that fits it. */
export function calendarWarnings(diagnosis: Diagnosis, context: CalendarContext): Warning[] {
  const { series, blueprint, hasTrend, trendFault } = context;
  const columns = [originColumnOf(blueprint) as string];
  const isInRecords = diagnosis.kind === "missing-early" || diagnosis.kind === "late-reporting";
  const warnings: Warning[] = [];
  if (hasTrend && trendFault) warnings.push(trendDoubt(trendFault));
  if (isInRecords) warnings.push(...recordWarnings(diagnosis, context));
  else if (diagnosis.kind !== "flat" && !hasTrend) warnings.push(...driftWarnings(diagnosis, context));
  if (series.season) {
    const message =
      "The hazard has a season: it rises and falls at the same times in each year. Forecasts allow for that, and so do the bounds of cases at risk whose dates are known. Those of new cases hold for the cases of a whole year together.";
    warnings.push({ code: "season", message });
  }
  return warnings.map((warning) => ({ ...warning, columns }));
}

export const trendDoubt = (fault: string): Warning => ({
  code: "unsupported-trend",
  remedies: [{ trend: undefined }],
  message: `The data does not support a \`trend\`: ${fault}. Later cases' bounds and forecasts could be far off. Fit again without it.`,
});

/** Only if the rows have no entries of their own, which one date would replace. */
function entryAt(
  tick: number,
  { blueprint: { roles, layout }, table, dateAt }: CalendarContext,
): Remedy | undefined {
  const isFree = !isHistory(layout) && (roles.entry === undefined || isValue(table, roles.entry));
  return isFree ? { entry: dateAt(tick - 1) } : undefined;
}

function recordWarnings(
  diagnosis: Extract<Diagnosis, { kind: "missing-early" | "late-reporting" }>,
  context: CalendarContext,
): Warning[] {
  const { dateAt } = context;
  if (diagnosis.kind === "late-reporting") {
    const asOf = dateAt(diagnosis.until);
    const message = `Events fall off in the last periods only, as they do when they are reported late. If so, about ${percent(diagnosis.share, 0)} of all events are yet to be recorded, and the bounds are too late: give \`asOf\` ${asOf}, up to which the records look complete. If the gain is real, the bounds are safe.`;
    return diagnosis.share < 0.02 ? [] : [{ code: "late-reporting", message, remedies: [{ asOf }] }];
  }
  const remedy = entryAt(diagnosis.from, context);
  const advice = remedy
    ? `If so, give \`entry\` ${remedy.entry}.`
    : "If so, let each case enter no earlier than that.";
  const message = `${diagnosis.seen > 0 ? "Hardly any" : "No"} event is recorded before ${dateAt(diagnosis.from)}, though cases were at risk long before. Those with an earlier event seem to be missing, as when they were deleted or the records began then, and that makes the bounds too late. ${advice}`;
  return [{ code: "missing-early-events", message, remedies: remedy ? [remedy] : [] }];
}

function driftWarnings(
  diagnosis: Extract<Diagnosis, { ratio: number }>,
  context: CalendarContext,
): Warning[] {
  const { ratio } = diagnosis;
  const { alpha, isInterval, coverage } = context;
  const coverageIf = (change: number): number => Math.min(1 - alpha / 2, coverage) ** change;
  const worst = isInterval ? Math.max(ratio, 1 / ratio) : ratio;
  const { seen, advice, remedy } = accountOf(diagnosis, context);
  const remedies = remedy ? [remedy] : [];
  if (worst > leastChange && coverageIf(worst) < 1 - alpha) {
    const harm = isInterval
      ? "intervals would be misplaced"
      : `bounds would hold for about ${percent(coverageIf(ratio), 0)}`;
    const message = `${seen} If that ${diagnosis.kind === "step" ? "lasts" : "goes on"}, then for cases that begin a year from now the ${harm}. ${advice}`;
    return [{ code: "calendar-drift", message, remedies }];
  }
  if (ratio > 0.8 && diagnosis.kind === "trend") return [];
  const outlook =
    ratio < 0.95
      ? "That is the safe direction: new cases should stay event-free for longer than their bounds say, and forecasts may run high."
      : "As it stands now, that leaves the promise whole, but check the model as new months come in.";
  return [{ code: "safe-drift", message: [seen, outlook, ...(remedy ? [advice] : [])].join(" "), remedies }];
}

function accountOf(
  diagnosis: Extract<Diagnosis, { ratio: number }>,
  context: CalendarContext,
): { seen: string; advice: string; remedy?: Remedy } {
  const { series, trendFault, dateAt, blueprint } = context;
  const noRemedy =
    "No option can say what comes next, so evaluate the model on each later export, and fit again often.";
  if (diagnosis.kind === "trend") {
    const { estimate, lower, upper } = series.steady;
    const seen = `The hazard has a trend: it ${changeWords(estimate)} a year (95% limits of the ratio ${fixed(lower, 2)} to ${fixed(upper, 2)}).`;
    // To carry a fall on would make the bounds later on the strength of a guess.
    if (diagnosis.ratio < 1) return { seen, advice: noRemedy };
    return trendFault
      ? { seen, advice: `It cannot be carried on, since ${trendFault}. ${noRemedy}` }
      : { seen, advice: "To allow for it, give `trend`.", remedy: { trend: true } };
  }
  const { kind, at, change, isSettled, ofCohorts } = diagnosis;
  if (kind === "turn")
    return {
      seen: `The hazard took a turn in about ${dateAt(at)}, and since then it ${changeWords(change)} a year.`,
      advice: noRemedy,
    };
  const size = change > 1 ? `${fixed(change, 1)} times` : `${percent(change, 0)} of`;
  const seen = `The hazard took a step ${ofCohorts ? "with the cases that began from" : "on"} about ${dateAt(at)}, to ${size} what it was.`;
  if (!isSettled || !context.hasCasesFrom(at)) return { seen, advice: noRemedy };
  if (ofCohorts && !isHistory(blueprint.layout)) {
    const condition = `${originColumnOf(blueprint)}>=`;
    return {
      seen,
      advice: `To learn from those alone, give \`where\` ${JSON.stringify(condition + dateAt(at))}.`,
      remedy: { where: { ...blueprint.roles.where, [condition]: dateAt(at) } },
    };
  }
  const remedy = ofCohorts ? undefined : entryAt(at, context);
  return {
    seen,
    advice: remedy ? `To learn from the time since, give \`entry\` ${remedy.entry}.` : noRemedy,
    remedy,
  };
}
