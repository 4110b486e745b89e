import { Predictor } from "@tcsurv/calibration/internal";
import { TcsurvError, type Warning } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { gather, range } from "@tcsurv/core/numerics";
import { isDoubt, quantile, withEntryFeature } from "@tcsurv/core/support";
import type { OutcomeOptions, Rows } from "@tcsurv/dataset";
import {
  type ColumnTable,
  dateText,
  divisionOf,
  encodeAndWarn,
  looksLikeDate,
  outcomeEntries,
  type Running,
  readRunning,
  tableOf,
} from "@tcsurv/dataset/internal";
import type { Forecast, ForecastCase } from "@tcsurv/report";
import * as v from "valibot";
import { notedCases, predictionsOf } from "../predict/predictions.ts";
import { readCases, type SurvivedOptions, survivedEntry } from "../state/cases.ts";
import { readWithOutcomes, withDateOrder } from "../state/later-file.ts";
import type { Experience, ModelState } from "../state/state.ts";
import { EventCount } from "./count.ts";
import { groupVariances } from "./groups.ts";
import { visitChances } from "./hazards.ts";

/** The options of `model.forecast`. */
export interface ForecastOptions extends SurvivedOptions, Pick<OutcomeOptions, "asOf" | "where" | "missing"> {
  /** The lengths of the periods ahead, in the model's unit of time. */
  readonly within: readonly number[];
  /** Count the events for each value of this column too. */
  readonly by?: string;
}

const { asOf, where, missing } = outcomeEntries;
const entries = {
  ...{ asOf, where, missing, ...survivedEntry },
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
  casesIn(places: Int32Array): ForecastCase[];
}

export function forecastOf(state: ModelState, rows: Rows, options: ForecastOptions): Forecasting {
  const { within: given, by, ...reading } = parseOptions("forecast", entries, options);
  const within = [...new Set(given)];
  const running = runningIn(state, tableOf(rows), reading);
  const { outcomes, survived } = running;
  const table = outcomes.table.select(running.rows);
  const cases = readCases(state, table, { survived, dateOrder: outcomes.options.dateOrder });
  const longest = Math.max(...within);
  const horizons = Float64Array.from(
    new Set([...within, ...Array.from(range(curvePoints - 1), (k) => ((k + 1) * longest) / curvePoints)]),
  ).sort();
  const asked = within.map((time) => horizons.indexOf(time));
  const { experience = guessedExperience(state) } = state;
  const division = by === undefined ? undefined : divisionOf(outcomes.table.column(by));
  const [all, ...groups] = ["", ...(division?.names ?? [])].map(
    () => new EventCount(horizons.length, experience),
  );
  const chances = new Float64Array(table.length * within.length);
  const { weights, clusters } = outcomes.data;
  // A history's features are as old as its latest row.
  const entry =
    outcomes.histories && outcomes.data.entry ? gather(outcomes.data.entry, running.rows) : cases.entry;
  const aged = {
    features: entry ? withEntryFeature(cases.features, entry) : cases.features,
    ages: survived.map((age, i) => Math.max(0, age - (entry?.[i] ?? 0)) - (state.checkGap ?? 0)),
  };
  visitChances(state.curves, experience.bands, aged, horizons, (i, outlook) => {
    const row = running.rows[i];
    for (let k = 0; k < asked.length; k++) chances[i * asked.length + k] = outlook.chances[asked[k]];
    const cluster = outcomes.options.cluster === undefined ? undefined : clusters?.[row];
    for (const count of division ? [all, groups[division.groups[row]]] : [all])
      count.add(outlook, weights[row], outcomes.counts?.[row] ?? 1, cluster);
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
      outcomes,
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
  const warnings = [
    ...state.warnings.filter(isDoubt),
    ...table.warnings,
    ...running.warnings,
    ...(ofGroups?.warnings ?? []),
    ...encodeAndWarn(withDateOrder(state.encoding, outcomes.options.dateOrder), table).warnings,
  ];
  const predictor = new Predictor(state);
  const casesIn = (places: Int32Array): ForecastCase[] => {
    const some = table.select(places);
    const predictions = predictionsOf(
      state,
      predictor,
      notedCases(state, some, { survived: gather(survived, places), dateOrder: outcomes.options.dateOrder }),
      {
        times: new Float64Array(0),
      },
    );
    return predictions.map(({ lowerBound, remaining = 0, notes }, k) => {
      const [i, start] = [places[k], outcomes.unit && outcomes.starts?.[running.rows[places[k]]]];
      return {
        ...{
          row: some.sourceRows?.[k] ?? i,
          survived: survived[i],
          chances: [...chances.subarray(i * asked.length, (i + 1) * asked.length)],
        },
        ...{
          lowerBound,
          remaining,
          ...(typeof start === "number" && { date: dateText(start + lowerBound, outcomes.unit) }),
          notes,
        },
      };
    });
  };
  const summary = {
    ...{
      promise,
      outcome: state.outcome,
      ...(unit && { unit }),
      ...(eventName && { eventName }),
      ...(by !== undefined && { by }),
    },
    ...(outcomes.asOf !== undefined &&
      reading.survived === undefined && { asOf: dateText(outcomes.asOf, outcomes.unit) }),
    ...{
      within,
      running: all.cases,
      ended: running.ended,
      lost: running.lost,
      totals,
      curve,
      warnings,
      doubts: warnings.filter(isDoubt),
    },
  };
  return {
    forecast: summary,
    size: table.length,
    casesIn,
    risks: survived.map((_, i) => chances[i * asked.length]),
  };
}

function runningIn(
  state: ModelState,
  file: ColumnTable,
  { survived, ...named }: Omit<ForecastOptions, "within" | "by">,
): Running {
  const { clock } = state;
  if (!clock)
    throw new TcsurvError(
      "bad-model",
      "This model was saved by an earlier tcsurv, which cannot forecast. Fit it again.",
    );
  if (survived !== undefined && named.asOf !== undefined)
    throw new TcsurvError("bad-option", "Give either `asOf` or `survived`, and not both.");
  const isDate = typeof survived === "string" && !file.has(survived) && looksLikeDate(survived);
  const notes: Warning[] = [];
  const { table, outcome } = readWithOutcomes(
    state,
    file,
    { ...named, ...(isDate && { asOf: survived }) },
    notes,
  );
  const isDated = clock.calendar !== undefined || (outcome.start !== undefined && clock.unit !== undefined);
  const running = readRunning(
    table,
    { ...outcome, groups: undefined },
    { ...clock, isDated },
    isDate ? undefined : survived,
  );
  return { ...running, warnings: [...notes, ...running.warnings] };
}

/** For a model that was saved without any: its curves as they are, with the error that its events allow. */
function guessedExperience({ curves: { times }, record }: ModelState): Experience {
  const ends = [...new Set([0.25, 0.5, 0.75, 0.98].map((share) => quantile(times, share)))];
  return {
    bands: ends.map((end) => ({ end, ratio: 1, variance: ends.length / record().events })),
    betweenClusters: 0,
    betweenPeriods: 0,
  };
}
