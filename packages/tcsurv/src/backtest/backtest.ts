import { TcsurvError, type Warning } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { range } from "@tcsurv/core/numerics";
import { counted, isDoubt, quoted, refuseDoubts } from "@tcsurv/core/support";
import type { Rows } from "@tcsurv/dataset";
import {
  addFeatures,
  constantColumn,
  type Dataset,
  datesIn,
  dateText,
  readDataset,
  readStudy,
  tableOf,
  yearLength,
} from "@tcsurv/dataset/internal";
import type { Backtest, BacktestCut } from "@tcsurv/report";
import * as v from "valibot";
import { fitWith, type Workers } from "../fit/fit.ts";
import { type FitOptions, parseFitOptions } from "../fit/options.ts";
import { runningIn } from "../forecast/running.ts";
import { dropoutsAlike } from "../judge/dropouts.ts";
import { seasonPeak } from "../judge/season-peak.ts";
import { judgedSince } from "../judge/since.ts";
import { verdictOf } from "../judge/verdict.ts";
import { stateOf, type TcsurvModel } from "../model/model.ts";

export interface BacktestOptions extends FitOptions {
  /** The past dates to fit as of. By default three, in the later half of the file, of which one is a year before its end. */
  readonly cuts?: readonly (string | number)[];
  /** The period to forecast from each. By default a round one that fits between them. */
  readonly within?: number;
}

const entries = {
  cuts: v.optional(
    v.pipe(
      v.array(v.union([v.string(), fields.finite]), "a list of dates"),
      v.minLength(1, "a list of dates"),
    ),
  ),
  within: v.optional(fields.positive),
};

/** How far along the file's calendar the usual dates lie. */
const usualCuts = [0.55, 0.7, 0.85];

export async function backtestWith(
  workers: Workers,
  rows: Rows,
  { cuts: givenCuts, within: givenWithin, ...options }: BacktestOptions,
): Promise<Backtest> {
  const given = parseOptions("backtest", entries, { cuts: givenCuts, within: givenWithin });
  const settings = parseFitOptions(options);
  if (typeof options.folds === "object")
    throw new TcsurvError("bad-option", "Each date has other rows, so `folds` must be a count.");
  const table = tableOf(rows);
  const dataset = readDataset(table, { roles: settings.outcome }, settings.features);
  const { blueprint } = dataset;
  const { unit, calendar, roles } = blueprint;
  if (!calendar)
    throw new TcsurvError(
      "bad-option",
      "A back-test needs a file with dates. Give `start` and `end` in place of `time`.",
    );
  const { dates, within } = scheduleOf(
    dataset,
    [calendar[0], Math.max(calendar[1], dataset.date ?? 0)],
    given,
  );
  const warnings = [...addFeatures(dataset, range(dataset.cases.rows.length), settings.features).warnings];
  if (settings.strict) refuseDoubts(warnings);

  const cuts: BacktestCut[] = [];
  const peaks: number[] = [];
  for (const [k, date] of dates.entries()) {
    const asOf = dateText(date, unit);
    const onProgress =
      options.onProgress &&
      ((): void => options.onProgress?.({ stage: "simulating", done: k, total: dates.length }));
    const model = await unlessTooEarly(
      fitWith(workers, table, { ...options, asOf, strict: false, onProgress }),
    );
    if (typeof model === "string") {
      warnings.push({
        code: "cut-skipped",
        message: `The cut at ${asOf} was skipped as too early: ${model}.`,
      });
      continue;
    }
    warnings.push(...newsIn(model.warnings, warnings, asOf));
    const state = stateOf(model);
    const running = runningIn(readStudy(table, { ...state.blueprint, roles: { ...roles, asOf } }));
    const { rows, events } = model.summary;
    const until = (dates[k + 1] ?? Infinity) + (running.date as number) - date;
    cuts.push({ date: asOf, rows, events, ...judgedSince(state, dataset, running, { within, until }) });
    peaks.push(seasonPeak(state, date, Math.min(until, dataset.date ?? until)));
  }
  if (settings.strict) refuseDoubts(warnings);
  warnings.push(...dropoutsAlike(settings.promise));
  const { alpha, beta, guarantee } = settings.promise;
  return {
    ...verdictOf(
      cuts.map((cut, k) => ({ ...cut, peak: peaks[k] })),
      alpha,
    ),
    promise: { alpha, beta, guarantee },
    outcome: roles,
    ...(unit && { unit }),
    within,
    cuts,
    warnings,
    doubts: warnings.filter(isDoubt),
  };
}

const fewestEvents = 5;

/** The model, or why there is none to judge. */
async function unlessTooEarly(fitting: Promise<TcsurvModel>): Promise<TcsurvModel | string> {
  try {
    const model = await fitting;
    const { events, bounds } = model.summary;
    if (events < fewestEvents) return `only ${counted(events, "event")} had happened`;
    return bounds.percentiles[100] > 0 ? model : "its rows support no bound above 0";
  } catch (error) {
    if (!(error instanceof TcsurvError && ["no-events", "too-few-rows"].includes(error.code))) throw error;
    return error.code === "no-events" ? "no event had happened" : "too few cases had begun";
  }
}

/** A fit's warnings, but for those that the whole file or an earlier fit has raised. Their remedies are for that date alone. */
function newsIn(own: readonly Warning[], known: readonly Warning[], date: string): Warning[] {
  return own
    .filter(
      ({ code, columns }) =>
        !known.some((other) => other.code === code && String(other.columns) === String(columns)),
    )
    .map(({ code, message, columns }) => ({
      code,
      message: `In the fit as of ${date}: ${message}`,
      ...(columns && { columns }),
    }));
}

function scheduleOf(
  { blueprint: { unit, dateOrder }, origins }: Dataset,
  [first, last]: readonly number[],
  given: Pick<BacktestOptions, "cuts" | "within">,
): { dates: number[]; within: number } {
  const whole = (value: number): number =>
    unit || origins?.every(Number.isInteger) ? Math.floor(value) : value;
  const read = (cut: string | number): number => {
    const found = datesIn(constantColumn("cuts", cut, 1), dateOrder);
    if (found.unit === unit && found.dates[0] > first && found.dates[0] < last) return whole(found.dates[0]);
    throw new TcsurvError(
      "bad-option",
      `\`cuts\` must lie within the file, from ${dateText(first, unit)} to ${dateText(last, unit)}, but one is ${quoted(String(cut))}.`,
    );
  };
  // A cut runs to the end of its day.
  const end = last - Number(unit === "days" && !Number.isInteger(last)) + 1e-6;
  const latest = Math.min(first + usualCuts[2] * (last - first), end - (given.within ?? 0));
  const usual = usualCuts.map((share) => whole(first + (share / usualCuts[2]) * (latest - first)));
  const chosen = given.cuts?.map(read) ?? usual;
  const room = end - Math.max(...chosen);
  const round = unit === "days" ? [365, 180, 90, 30, 7].find((days) => days <= room) : undefined;
  const within = given.within ?? round ?? (whole(room) || room - 1e-6);
  // The same time of year as lies ahead now is the best test of a forecast.
  const yearAgo = yearBefore(whole(last), unit);
  if (!given.cuts && yearAgo >= first + 0.3 * (last - first) && within <= end - yearAgo) {
    const distances = chosen.map((date) => Math.abs(date - yearAgo));
    chosen[distances.indexOf(Math.min(...distances))] = yearAgo;
  }
  const dates = [...new Set(chosen)].sort((a, b) => a - b);
  if (within > 0 && within <= room && dates[0] > first) return { dates, within };
  throw new TcsurvError(
    "bad-option",
    `The file ends on ${dateText(last, unit)}, too soon to see a period of ${within} through. Give a shorter \`within\`, or earlier \`cuts\`.`,
  );
}

function yearBefore(date: number, unit: string | undefined): number {
  if (unit !== "days") return date - (yearLength(unit, date) ?? Infinity);
  const day = new Date(86_400_000 * date);
  return day.setUTCFullYear(day.getUTCFullYear() - 1) / 86_400_000;
}
