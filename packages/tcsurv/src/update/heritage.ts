import { maxTauOf } from "@tcsurv/calibration/internal";
import { normalQuantile } from "@tcsurv/core/numerics";
import { greatest, least } from "@tcsurv/core/support";
import type { Encoding } from "@tcsurv/dataset";
import {
  type Dataset,
  encodeWithNotes,
  entryDatesOf,
  featureNames,
  yearLength,
} from "@tcsurv/dataset/internal";
import type { StackModel } from "@tcsurv/stacking";
import { type Inheritance, inheritanceOf } from "@tcsurv/stacking/internal";
import type { Heritage } from "../fit/fit.ts";
import type { FitOptions } from "../fit/options.ts";
import { withDateOrder } from "../state/later-file.ts";
import type { ModelState } from "../state/state.ts";

/** The options that make the same kind of promise. The censoring floor is no part of it, and suits the new rows. */
export function promiseOf({ record, takesSurvived }: ModelState): Partial<FitOptions> {
  const { promise, interval, trend, curves, method, trainingRows, calibrationRows } = record();
  // The earliest releases split every fit, whether asked to or not.
  const isSplit = method === "split" && takesSurvived;
  const { censoringFloor: _, maxTau, ...claim } = promise;
  return {
    ...claim,
    maxTau: maxTau === maxTauOf(claim) ? undefined : maxTau,
    calibrationShare: isSplit ? calibrationRows / (trainingRows + calibrationRows) : undefined,
    interval,
    trend: trend?.column,
    curves: curves?.prefix,
  };
}

/** What an old model gives to a fit on new rows. */
export function heritageOf(old: ModelState, dataset: Dataset, isLaterExport: boolean): Heritage {
  const { curves, entries, season } = old;
  const { update } = old.record();
  const handedOn = (stack: StackModel): Inheritance[] =>
    inheritanceOf(stack, {
      name: update ? `update ${update.count}` : "first fit",
      times: curves.times,
      columns: old.encoding.flatMap(featureNames).length + Number(entries !== undefined),
      gainsEntry: !entries && dataset.data.entry !== undefined,
    });
  return {
    encoding: widened(withDateOrder(old.encoding, dataset.blueprint.roles.dateOrder), dataset),
    curves: {
      survival: handedOn(curves.survival),
      competing: curves.competing && handedOn(curves.competing.curve),
      slope: slopeOf(old),
    },
    season: isLaterExport && coversYear(dataset) ? season : undefined,
  };
}

/** With each number's range taking in the new rows'. */
function widened(encoding: Encoding, { table }: Dataset): Encoding {
  return encoding.map((column) => {
    if (column.kind === "category") return column;
    const { values, columns } = encodeWithNotes([column], table);
    const own = values.filter((_, at) => at % columns === 0);
    return { ...column, min: Math.min(column.min, least(own)), max: Math.max(column.max, greatest(own)) };
  });
}

/** A model that does not record its slope's error has that of its drift, if its file was dated. */
function slopeOf({ record }: ModelState): Heritage["curves"]["slope"] {
  const { trend, drift } = record();
  const ofDrift = drift && Math.log(drift.upper / drift.lower) / (2 * normalQuantile(0.975));
  const standardError = trend?.standardError ?? ofDrift;
  return trend && standardError ? { slope: Math.log(trend.ratio), standardError } : undefined;
}

/** Whether the rows were followed through nearly a whole year. Without dates there is no telling, and it is taken so. */
export function coversYear(dataset: Dataset): boolean {
  const { blueprint, date } = dataset;
  const entered = entryDatesOf(dataset);
  if (!entered || date === undefined) return true;
  return date - least(entered) >= 0.9 * (yearLength(blueprint.unit, date) ?? 0);
}
