import { basename } from "node:path";
import { TcsurvError, type Warning } from "@tcsurv/core";
import { packed, parseOptions } from "@tcsurv/core/contracts";
import { range } from "@tcsurv/core/numerics";
import { hashText } from "@tcsurv/core/support";
import {
  addFeatures,
  featureEntries,
  outcomeEntries,
  placesOf,
  readAmounts,
  readDataset,
  refuseCells,
  rowsWhere,
} from "@tcsurv/dataset/internal";
import type { Cohort } from "@tcsurv/studies";
import type { ColumnOptions, ReadOptions } from "@tcsurv/table";
import { readTable } from "@tcsurv/table/node";
import { splitReadOptions } from "./flags.ts";

export interface CohortFlags extends ColumnOptions, ReadOptions {
  readonly trueTime?: string;
}

/** A file whose true event times are known, as something to resample. */
export async function readCohort(
  path: string,
  { trueTime, ...flags }: CohortFlags,
): Promise<{ cohort: Cohort; warnings: readonly Warning[] }> {
  if (trueTime === undefined)
    throw new TcsurvError("bad-option", "`data` needs `trueTime`, the column of true event times.");
  const [reading, columns] = splitReadOptions(flags);
  const options = parseOptions("simulate", { ...outcomeEntries, ...featureEntries }, columns);
  const outcomes = readDataset(await readTable(path, reading), { roles: options }, options);
  if (outcomes.counts)
    throw new TcsurvError("bad-option", "`count` cannot be used with `data`. Give one row for each case.");
  const column = outcomes.table.column(trueTime);
  const { data, warnings } = addFeatures(
    { ...outcomes, used: [...outcomes.used, column.name] },
    range(column.length),
    options,
  );
  const eventTime = readAmounts(column, "time");
  refuseCells(column, (row) => Number.isNaN(eventTime[row]), "Give every row its true time.");
  const early = rowsWhere(column.length, (row) => eventTime[row] < data.time[row] * (1 - 1e-9));
  const message = `The true time is before the observed one on ${placesOf(early, column.locate)}. Both were used as they stand.`;
  // Results are resumed by name, so the name must change when the data does.
  const content = [eventTime, data.time, data.features.values].reduce(
    (hash, values) => hashText(packed(values), hash),
    0,
  );
  return {
    cohort: {
      name: `${basename(path)} ${content.toString(16)}`,
      data,
      eventTime,
      censoringTime: data.censoringTime,
    },
    warnings: early.length > 0 ? [...warnings, { code: "true-time", message }] : warnings,
  };
}
