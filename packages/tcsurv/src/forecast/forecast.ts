import { Predictor } from "@tcsurv/calibration/internal";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { gather, range } from "@tcsurv/core/numerics";
import { isDoubt } from "@tcsurv/core/support";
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
import { groupVariances } from "./groups.ts";
import { experienceIn, visitOutlooks } from "./outlooks.ts";
import { type RunningCases, readRunning } from "./running.ts";

/** The options of `model.forecast`. */
export interface ForecastOptions extends SurvivedOptions, Pick<OutcomeOptions, "asOf" | "where" | "missing"> {
  /** The lengths of the periods ahead, in the model's unit of time. */
  readonly within: readonly number[];
  /** Count the events for each value of this column too. */
  readonly by?: string;
}

const { asOf, where, missing } = outcomeEntries;
const entries = {
  asOf,
  where,
  missing,
  ...survivedEntry,
  within: v.pipe(v.array(fields.positive, "a list of times"), v.minLength(1, "a list of times")),
  by: v.optional(fields.text),
};

/** The count is also worked out at this many even times, to draw it. */
const curvePoints = 6;

/** A forecast, and a way to its cases that need not hold them all at once. */
export interface Forecasting {
  readonly forecast: Omit<Forecast, "cases">;
  /** How many there are, and each one's chance within the first period. */
  readonly size: number;
  readonly risks: Float64Array;
  casesAt(places: Int32Array): ForecastCase[];
}

export function forecastOf(state: ModelState, rows: Rows, options: ForecastOptions): Forecasting {
  const { within, by, ...reading } = parseOptions("forecast", entries, options);
  return forecastFor(state, readRunning(state, tableOf(rows), reading), [...new Set(within)], by);
}

export function forecastFor(
  state: ModelState,
  running: RunningCases,
  within: number[],
  by?: string,
): Forecasting {
  const { study, rows, ages } = running;
  const { blueprint, data, counts } = study;
  const longest = Math.max(...within);
  const horizons = Float64Array.from(
    new Set([...within, ...Array.from(range(curvePoints - 1), (k) => ((k + 1) * longest) / curvePoints)]),
  ).sort();
  const asked = within.map((time) => horizons.indexOf(time));
  const division = by === undefined ? undefined : divisionOf(study.table.column(by));
  const [all, ...groups] = ["", ...(division?.names ?? [])].map(
    () => new EventCount(horizons.length, experienceIn(state)),
  );
  const chances = new Float64Array(rows.length * within.length);
  visitOutlooks(state, running, horizons, (i, outlook) => {
    const row = rows[i];
    for (let k = 0; k < asked.length; k++) chances[i * asked.length + k] = outlook.chances[asked[k]];
    const cluster = blueprint.roles.cluster === undefined ? undefined : data.clusters?.[row];
    for (const count of division ? [all, groups[division.groups[row]]] : [all])
      count.add(outlook, data.weights[row], counts?.[row] ?? 1, cluster);
  });

  const { promise, unit, eventName } = state.record();
  const curve = Array.from(horizons, (time, h) => ({
    within: time,
    running: all.cases,
    ...all.at(h, promise.alpha),
  }));
  const last = horizons.length - 1;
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
        within: horizons[h],
        group: division?.names[k],
        running: count.cases,
        ...count.at(h, promise.alpha, ofGroups?.variances[k]),
      })),
    ),
  ];
  const table = study.table.select(rows);
  const warnings = [
    ...state.warnings.filter(isDoubt),
    ...table.warnings,
    ...running.warnings,
    ...(ofGroups?.warnings ?? []),
    ...encodeAndWarn(withDateOrder(state.encoding, blueprint.dateOrder), table).warnings,
    ...new Mismatch(state).add(table, blueprint).warnings,
  ];
  const { where: _, ...outcome } = state.blueprint.roles;
  const { where } = blueprint.roles;
  const chancesOf = (i: number): number[] => [...chances.subarray(i * asked.length, (i + 1) * asked.length)];
  return {
    forecast: {
      promise,
      outcome: { ...outcome, ...(where && { where }) },
      ...(unit && { unit }),
      ...(eventName && { eventName }),
      ...(by !== undefined && { by }),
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
    size: rows.length,
    risks: ages.map((_, i) => chances[i * asked.length]),
    casesAt: (places) => boundedCases(state, running, places, chancesOf),
  };
}

function boundedCases(
  state: ModelState,
  { study, rows, ages }: RunningCases,
  places: Int32Array,
  chancesOf: (place: number) => number[],
): ForecastCase[] {
  const { unit, dateOrder } = study.blueprint;
  const table = study.table.select(gather(rows, places));
  const cases = notedCases(state, table, { survived: gather(ages, places), dateOrder });
  const predictions = predictionsOf(state, new Predictor(state), cases, { times: new Float64Array(0) });
  return predictions.map(({ lowerBound, remaining = 0, notes }, k) => {
    const i = places[k];
    const origin = unit ? study.origins?.[rows[i]] : undefined;
    return {
      row: table.sourceRows?.[k] ?? i,
      survived: ages[i],
      chances: chancesOf(i),
      lowerBound,
      remaining,
      ...(origin !== undefined && { date: dateText(origin + lowerBound, unit) }),
      notes,
    };
  });
}
