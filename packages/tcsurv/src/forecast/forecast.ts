import { Predictor } from "@tcsurv/calibration/internal";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { gather, order, range } from "@tcsurv/core/numerics";
import { isDoubt, withDismissed } from "@tcsurv/core/support";
import type { OutcomeOptions, Rows } from "@tcsurv/dataset";
import {
  casesIn,
  dateText,
  divisionOf,
  encodeAndWarn,
  outcomeEntries,
  tableOf,
} from "@tcsurv/dataset/internal";
import type { Forecast, ForecastCase } from "@tcsurv/report";
import * as v from "valibot";
import { notedCases, predictionsOf } from "../predict/predictions.ts";
import { type SurvivedOptions, survivedEntry } from "../state/cases.ts";
import { withDateOrder } from "../state/later-file.ts";
import { Mismatch } from "../state/mismatch.ts";
import type { ModelState } from "../state/state.ts";
import { EventCount } from "./count.ts";
import { type Division, groupVariances } from "./groups.ts";
import { forEachOutlook, observedOverExpectedIn } from "./outlooks.ts";
import { type RunningCases, readingOf, readRunning } from "./running.ts";

/** The options of `model.forecast`. */
export interface ForecastOptions
  extends SurvivedOptions,
    Pick<OutcomeOptions, "asOf" | "horizon" | "where" | "missing"> {
  /** The lengths of the periods ahead, in the model's unit of time. */
  readonly within: readonly number[];
  /** Count the events for each value of this column too. */
  readonly by?: string;
  /** Give only this many of the cases: those most likely to have the event within the first period, in that order. With 0, a report names none. */
  readonly top?: number;
}

const { asOf, horizon, where, missing } = outcomeEntries;
const entries = {
  asOf,
  horizon,
  where,
  missing,
  ...survivedEntry,
  within: v.pipe(v.array(fields.positive, "a list of times"), v.minLength(1, "a list of times")),
  by: v.optional(fields.text),
  top: v.optional(fields.integer(0)),
};

/** The count is also worked out at this many even times, to draw it. */
const curvePoints = 6;

const undatedSeason = {
  code: "undated-season",
  message:
    "The hazard has a season, and these rows do not show the time of year, so neither the counts nor the bounds allow for it. Give each case's start date, and `asOf` in place of `survived`.",
};

/** A forecast, and a way to its cases that need not hold them all at once. */
export interface Forecasting {
  readonly forecast: Omit<Forecast, "cases">;
  /** The places of the cases that were asked for, and of them all from the most at risk on. */
  readonly asked: Int32Array;
  readonly ranking: Int32Array;
  /** Each one's chance within the first period. */
  readonly risks: Float64Array;
  casesAt(places: Int32Array): ForecastCase[];
}

export function forecastOf(state: ModelState, rows: Rows, options: ForecastOptions): Forecasting {
  const { within, by, top, ...reading } = parseOptions("forecast", entries, options);
  const running = readRunning(state, tableOf(rows), reading);
  const division = by === undefined ? undefined : divisionOf(running.study.table.column(by));
  const counted = forecastFor(state, running, [...new Set(within)], division);
  const whole = { ...counted, forecast: { ...counted.forecast, ...(by !== undefined && { by }) } };
  return top === undefined ? whole : { ...whole, asked: whole.ranking.subarray(0, top) };
}

export function forecastFor(
  state: ModelState,
  running: RunningCases,
  within: number[],
  division?: Division,
): Forecasting {
  const { study, rows, ages } = running;
  const { blueprint, data, counts } = study;
  const longest = Math.max(...within);
  const periods = Float64Array.from(
    new Set([...within, ...Array.from(range(curvePoints - 1), (k) => ((k + 1) * longest) / curvePoints)]),
  ).sort();
  const asked = within.map((time) => periods.indexOf(time));
  const [all, ...groups] = ["", ...(division?.names ?? [])].map(
    () => new EventCount(periods.length, observedOverExpectedIn(state)),
  );
  const chances = new Float64Array(rows.length * within.length);
  const season = forEachOutlook(state, running, periods, (i, outlook) => {
    const row = rows[i];
    for (let k = 0; k < asked.length; k++) chances[i * asked.length + k] = outlook.chances[asked[k]];
    const cluster = blueprint.roles.cluster === undefined ? undefined : data.clusters?.[row];
    for (const count of [all, groups[division?.groups[row] ?? -1]])
      count?.add(outlook, data.weights[row], counts?.[row] ?? 1, cluster);
  });

  const { promise, unit, eventName } = state.record();
  const curve = Array.from(periods, (time, h) => ({
    within: time,
    running: all.cases,
    ...all.at(h, promise.alpha, season?.variance(time)),
  }));
  const last = periods.length - 1;
  const ofGroups =
    division &&
    groupVariances(
      state,
      running.isTimed ? study : undefined,
      division,
      groups.map((count) => count.at(last, promise.alpha).expected / curve[last].expected || 0),
    );
  const totals = [
    ...asked.map((h) => curve[h]),
    ...groups.flatMap((count, k) =>
      asked.map((h) => ({
        within: periods[h],
        group: division?.names[k],
        running: count.cases,
        ...count.at(h, promise.alpha, (ofGroups?.variances[k] ?? 0) + (season?.variance(periods[h]) ?? 0)),
      })),
    ),
  ];
  const table = study.table.select(rows);
  const warnings = [
    ...state.warnings.filter(isDoubt),
    ...table.warnings,
    ...running.warnings,
    ...(state.season && !season && rows.length > 0
      ? withDismissed([undatedSeason], blueprint.roles.dismiss)
      : []),
    ...(ofGroups?.warnings ?? []),
    ...encodeAndWarn(withDateOrder(state.encoding, blueprint.dateOrder), table).warnings,
    ...new Mismatch(state).add(table, blueprint).warnings,
  ];
  const { where: _, ...outcome } = state.blueprint.roles;
  const { where, horizon } = blueprint.roles;
  const risks = ages.map((_, i) => chances[i * asked.length]);
  const ranking = order(risks.map((risk) => -risk));
  const ranks = order(ranking);
  const outlookOf = (i: number): Pick<ForecastCase, "chances" | "rank"> => ({
    chances: [...chances.subarray(i * asked.length, (i + 1) * asked.length)],
    rank: ranks[i] + 1,
  });
  return {
    forecast: {
      promise,
      outcome: { ...outcome, ...(where && { where }), ...(horizon && { horizon }) },
      ...(unit && { unit }),
      ...(eventName && { eventName }),
      ...(running.date !== undefined && { asOf: dateText(running.date, blueprint.unit) }),
      within,
      running: all.cases,
      ended: casesIn(study, running.ended),
      lost: casesIn(study, running.lost),
      totals,
      curve,
      warnings,
      doubts: warnings.filter(isDoubt),
    },
    asked: range(rows.length),
    ranking,
    risks,
    casesAt: (places) => boundedCases(state, running, places, outlookOf),
  };
}

function boundedCases(
  state: ModelState,
  running: RunningCases,
  places: Int32Array,
  outlookOf: (place: number) => Pick<ForecastCase, "chances" | "rank">,
): ForecastCase[] {
  const { study, rows, ages } = running;
  const { unit, roles } = study.blueprint;
  const table = study.table.select(gather(rows, places));
  const cases = notedCases(state, table, readingOf(running, places));
  const predictions = predictionsOf(state, new Predictor(state), cases, { times: new Float64Array(0) });
  return predictions.map(({ lowerBound: own, remaining = 0, limitedBy, notes }, k) => {
    const i = places[k];
    const origin = unit ? study.origins?.[rows[i]] : undefined;
    // The horizon may have been given after the fit.
    const lowerBound = Math.min(own, roles.horizon ?? own);
    return {
      row: table.sourceRows?.[k] ?? i,
      survived: ages[i],
      ...outlookOf(i),
      lowerBound,
      remaining: lowerBound < own ? lowerBound - ages[i] : remaining,
      limitedBy: lowerBound < own ? "follow-up" : limitedBy,
      ...(origin !== undefined && { date: dateText(origin + lowerBound, unit) }),
      notes,
    };
  });
}
