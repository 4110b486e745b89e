import { gather, groupRows, range, sum } from "../numerics/arrays.ts";
import { TcsurvError } from "../support/errors.ts";
import { type Features, featureMatrix, selectFeatureRows } from "./features.ts";

/** Right-censored observations. Learners must not change these arrays. */
export interface SurvivalData {
  /** W. */
  readonly features: Features;
  /** Y: the time of the event or of censoring, whichever came first. */
  readonly time: Float64Array;
  /** δ: 1 for an event, 0 for censoring. */
  readonly event: Uint8Array;
  /** Case weights. A row of weight 0 counts for nothing. */
  readonly weights: Float64Array;
  /** Rows with the same number belong together and are never split up. */
  readonly clusters?: Int32Array;
  /** C, where it is known for every row. G is then fitted to it. */
  readonly censoringTime?: Float64Array;
  /**
   * E, the left-truncation time: a row is at risk only after this, or from the very start if it is 0. For learners
   * that respect entry.
   */
  readonly entry?: Float64Array;
}

/** What `survivalData` takes: plain or typed arrays, with one entry for each row. */
export interface SurvivalDataInput {
  readonly time: ArrayLike<number>;
  readonly event: ArrayLike<number | boolean>;
  readonly features?: Features | readonly ArrayLike<number>[];
  readonly weights?: ArrayLike<number>;
  readonly clusters?: ArrayLike<number | string>;
  readonly censoringTime?: ArrayLike<number>;
  readonly entry?: ArrayLike<number>;
}

/** Checks plain arrays and copies them into the form that learners take. */
export function survivalData(input: SurvivalDataInput): SurvivalData {
  const rows = input.time?.length;
  if (!rows) throw new TcsurvError("too-few-rows", "There are no rows. Give `time` at least one value.");
  const checkLength = (name: string, length: number | undefined): void => {
    if (length !== rows) {
      throw new TcsurvError(
        "bad-data",
        `There are ${rows} times but ${length ?? 0} rows of ${name}. Give one for each time.`,
      );
    }
  };
  const column = (
    name: string,
    values: ArrayLike<unknown>,
    isValid: (value: unknown, row: number) => boolean,
    rule: string,
  ): Float64Array => {
    checkLength(name, values?.length);
    const numbers = new Float64Array(rows);
    for (let i = 0; i < rows; i++) {
      if (!isValid(values[i], i)) {
        throw new TcsurvError(
          "bad-data",
          `The ${name} of row ${i + 1} is ${String(values[i])}. It must be ${rule}.`,
        );
      }
      numbers[i] = Number(values[i]);
    }
    return numbers;
  };

  const time = column("time", input.time, isAmount, "a finite number, 0 or more");
  const event = Uint8Array.from(column("event", input.event, isIndicator, "0, 1, false or true"));
  const weights = input.weights
    ? column("weight", input.weights, isAmount, "a finite number, 0 or more")
    : new Float64Array(rows).fill(1);
  if (sum(weights) === 0)
    throw new TcsurvError("bad-data", "Every weight is 0. Give some rows a positive weight.");
  const given = input.features ?? { values: new Float64Array(0), rows, columns: 0, names: [] };
  const features = "columns" in given ? given : featureMatrix(given);
  checkLength("features", features.rows);
  if (input.clusters) checkLength("clusters", input.clusters.length);
  const isCensoringTime = (value: unknown, i: number): boolean =>
    isAmount(value) && (event[i] ? value >= time[i] : value === time[i]);
  return {
    features,
    time,
    event,
    weights,
    clusters: input.clusters && numberLabels(input.clusters),
    censoringTime:
      input.censoringTime &&
      column(
        "censoring time",
        input.censoringTime,
        isCensoringTime,
        "the time of a censored row, and no earlier than an event",
      ),
    entry:
      input.entry &&
      column(
        "entry",
        input.entry,
        (value, i) => isAmount(value) && value <= time[i],
        "from 0 to the row's time",
      ),
  };
}

const isAmount = (value: unknown): value is number =>
  typeof value === "number" && value >= 0 && value < Infinity;
export const isIndicator = (value: unknown): boolean =>
  value === 0 || value === 1 || typeof value === "boolean";

/** Equal labels get equal numbers, from 0 up. */
export function numberLabels(labels: ArrayLike<number | string>): Int32Array {
  const numbers = new Int32Array(labels.length);
  [...groupRows(labels).values()].forEach((rows, cluster) => {
    for (const row of rows) numbers[row] = cluster;
  });
  return numbers;
}

/** Catches plain arrays passed where survival data belongs, and entry times where they would be ignored. */
export function checkData(data: SurvivalData, respectsEntry = false): void {
  if (!(data?.weights instanceof Float64Array && data.features)) {
    throw new TcsurvError(
      "bad-data",
      "Survival data was expected. Make it with survivalData({ features, time, event }).",
    );
  }
  if (data.entry && !respectsEntry) {
    throw new TcsurvError(
      "bad-data",
      "Only Kaplan–Meier, Cox, the GAM and the AFT models take data with entry times. Give `entry` to fit(), which runs all else on the clock that starts at entry.",
    );
  }
}

/** A copy of the given rows, in the given order. */
export function selectRows(data: SurvivalData, rows: ArrayLike<number>): SurvivalData {
  return selectCases(data, rows);
}

/** The same, for data that has more arrays with a value for each row. */
export function selectCases<Data extends SurvivalData>(data: Data, rows: ArrayLike<number>): Data {
  for (let i = 0; i < rows.length; i++) {
    if (data.time[rows[i]] === undefined) {
      throw new TcsurvError(
        "bad-data",
        `There is no row ${rows[i]}. Rows are numbered from 0 to ${data.time.length - 1}.`,
      );
    }
  }
  const arrays = Object.entries(data).flatMap(([name, values]) =>
    ArrayBuffer.isView(values) ? [[name, gather(values as Float64Array, rows)]] : [],
  );
  return { ...Object.fromEntries(arrays), features: selectFeatureRows(data.features, rows) };
}

/** The data without the rows that count for nothing: those of weight 0, and those that leave as they enter. */
export function weightedRows(data: SurvivalData): SurvivalData {
  const { time, weights, entry } = data;
  if (!entry && !weights.includes(0)) return data;
  const counts = (row: number): boolean => weights[row] > 0 && !(entry?.[row] && entry[row] >= time[row]);
  return selectRows(data, range(time.length).filter(counts));
}

/** The number of events that carry weight. */
export function eventCount({ event, weights }: SurvivalData): number {
  return event.reduce((count, happened, row) => count + (weights[row] > 0 ? happened : 0), 0);
}

/** The total weight of the rows with an event. */
export function eventWeight({ event, weights }: SurvivalData): number {
  return weights.reduce((total, weight, row) => total + weight * event[row], 0);
}

/**
 * Weights that add up to the number of cases. Learners read a weight as a count of rows, so a survey's weights in
 * thousands would switch off their penalties.
 */
export function withUnitWeights<Data extends SurvivalData & { counts?: Float64Array }>(data: Data): Data {
  const unit = sum(data.weights) / (data.counts ? sum(data.counts) : data.time.length);
  return { ...data, weights: data.weights.map((weight) => weight / unit) };
}
