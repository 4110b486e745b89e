import { type SurvivalData, survivalData, TcsurvError, type Warning } from "@tcsurv/core";
import { fields } from "@tcsurv/core/contracts";
import { gather } from "@tcsurv/core/numerics";
import { counted, type Entries, quoted } from "@tcsurv/core/support";
import * as v from "valibot";
import { looksLikeDate } from "../cells/dates.ts";
import { type Column, keysOf, largestValue, placesOf, refuseCells, rowsWhere } from "../column.ts";
import type { ColumnTable } from "../table.ts";
import { daysFrom } from "./durations.ts";
import { readEvents } from "./events.ts";
import { mergeNearTies } from "./ties.ts";

type Code = string | number | boolean;

/** Which columns say what happened to each row. Give `time`, or else `start` and `end`. */
export interface OutcomeOptions {
  /** The time to the event or to censoring, in any unit. */
  readonly time?: string;
  /** Dates. The time is then the days between them. */
  readonly start?: string;
  readonly end?: string;
  /** Needed only where no date settles whether the day or the month comes first. */
  readonly dateOrder?: "dmy" | "mdy";
  /** Whether the event happened: 0/1, true/false, yes/no, dead/alive or event/censored. */
  readonly event: string;
  /** For any other coding, the value or values that mark the event. All others count as censoring. */
  readonly eventValue?: Code | readonly Code[];
  /** Case weights. Only their ratios count. */
  readonly weights?: string;
  /** Rows with the same value here belong together, and are never split up. */
  readonly cluster?: string;
  /** When each row's follow-up ended or would have ended, if known for all. G is then fitted to it. */
  readonly censoringTime?: string;
}

const columnName = v.optional(fields.text);
const code = v.union([v.string(), v.number(), v.boolean()]);

export const outcomeEntries: Entries<OutcomeOptions> = {
  time: columnName,
  start: columnName,
  end: columnName,
  dateOrder: v.optional(fields.oneOf("dmy", "mdy")),
  event: fields.text,
  eventValue: v.optional(
    v.union([code, v.pipe(v.array(code), v.minLength(1))], "a value or a list of values"),
  ),
  weights: columnName,
  cluster: columnName,
  censoringTime: columnName,
};

export interface Outcomes {
  /** The rows that have an outcome. */
  readonly table: ColumnTable;
  /** Without features. */
  readonly data: SurvivalData;
  /** The names of the columns that were used. */
  readonly used: readonly string[];
  readonly warnings: Warning[];
}

export function readOutcomes(whole: ColumnTable, options: OutcomeOptions): Outcomes {
  const { time, start, end, event, eventValue, weights, cluster, censoringTime } = options;
  if (
    time === undefined ? start === undefined || end === undefined : start !== undefined || end !== undefined
  ) {
    throw new TcsurvError("bad-option", "Give either `time`, or both `start` and `end`.");
  }
  if (whole.length === 0)
    throw new TcsurvError("too-few-rows", "The data has no rows. Give one row for each case.");
  const used = [time, start, end, event, weights, cluster, censoringTime].flatMap((name) =>
    name === undefined ? [] : whole.column(name).name,
  );
  const twice = used.find((name, j) => used.indexOf(name) !== j);
  if (twice)
    throw new TcsurvError(
      "bad-option",
      `Column ${quoted(twice)} is given two roles. Name a different column for each.`,
    );

  const warnings: Warning[] = [];
  const ends = [time ?? end, censoringTime].flatMap((name) => (name === undefined ? [] : whole.column(name)));
  const times =
    start === undefined
      ? ends.map((column) => readAmounts(column, "time"))
      : daysFrom(whole.column(start), ends, options.dateOrder, warnings);
  const events = readEvents(
    whole.column(event),
    eventValue === undefined ? undefined : [eventValue].flat().map(String),
    warnings,
  );

  const lacksOutcome = (row: number): boolean => Number.isNaN(times[0][row] + events[row]);
  const lacking = rowsWhere(whole.length, lacksOutcome);
  const caseWeights =
    weights === undefined ? undefined : readWeights(whole.column(weights), lacksOutcome, warnings);
  const kept = Int32Array.from(
    rowsWhere(whole.length, (row) => !lacksOutcome(row) && caseWeights?.[row] !== 0),
  );
  if (kept.length === 0)
    throw new TcsurvError(
      "too-few-rows",
      "Every row lacks a time or an event, or has a weight of 0. Check that the right columns are named.",
    );
  if (lacking.length > 0) {
    warnings.push({
      code: "rows-left-out",
      message: `Left out ${counted(lacking.length, "row")} with no time or no event: ${placesOf(lacking, ends[0].locate)}.`,
    });
  }
  const table = kept.length < whole.length ? whole.select(kept) : whole;
  const [keptEvents, ...keptTimes] = [events, ...times].map((values) => gather(values, kept));
  if (!keptEvents.includes(1)) {
    throw new TcsurvError(
      "no-events",
      `No row has an event in column ${quoted(whole.column(event).name)}. Check the column, or set \`eventValue\`.`,
    );
  }
  const censoringColumn = censoringTime === undefined ? undefined : table.column(censoringTime);
  if (censoringColumn)
    refuseCells(
      censoringColumn,
      (row) => Number.isNaN(keptTimes[1][row]),
      "Give every row a censoring time, or leave out `censoringTime`.",
    );
  const [y, c] = mergeNearTies(keptTimes);
  if (censoringColumn) {
    const rule =
      "A censoring time must equal the time of a censored row, and be no earlier than an event. Correct it, or leave out `censoringTime`.";
    refuseCells(censoringColumn, (row) => (keptEvents[row] ? c[row] < y[row] : c[row] !== y[row]), rule);
  }
  const data = survivalData({
    time: y,
    event: keptEvents,
    censoringTime: c,
    weights: caseWeights && gather(caseWeights, kept),
    clusters: cluster === undefined ? undefined : readClusters(table.column(cluster)),
  });
  return { table, data, used, warnings };
}

/** Numbers of 0 or more, and NaN where missing. */
export function readAmounts(column: Column, what: string): Float64Array {
  const { values, isText } = column.numbers();
  const first = isText.indexOf(1);
  const hint =
    first >= 0 && looksLikeDate(column.cell(first))
      ? "For dates, use `start` and `end`."
      : "Correct it, or empty the cell.";
  refuseCells(column, (row) => isText[row], `A ${what} must be a number. ${hint}`);
  refuseCells(
    column,
    (row) => values[row] < 0 || values[row] > largestValue,
    `A ${what} must be finite, and 0 or more. Correct it, or remove the row.`,
  );
  return values;
}

function readWeights(column: Column, isLeftOut: (row: number) => boolean, warnings: Warning[]): Float64Array {
  const values = readAmounts(column, "weight");
  refuseCells(column, (row) => Number.isNaN(values[row]) && !isLeftOut(row), "Give every row a weight.");
  const zeros = rowsWhere(values.length, (row) => values[row] === 0);
  if (zeros.length > 0)
    warnings.push({
      code: "rows-left-out",
      message: `Left out ${counted(zeros.length, "row")} with a weight of 0: ${placesOf(zeros, column.locate)}.`,
    });
  return values;
}

function readClusters(column: Column): string[] {
  const keys = keysOf(column);
  refuseCells(
    column,
    (row) => keys[row] === null,
    "Give every row a cluster; a row that stands alone can have its own.",
  );
  return keys as string[];
}
