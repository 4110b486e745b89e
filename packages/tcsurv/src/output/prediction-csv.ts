import { TcsurvError, type Warning } from "@tcsurv/core";
import { parseOptions } from "@tcsurv/core/contracts";
import { counted, listed, quoted, validatedTimes } from "@tcsurv/core/support";
import type { OutcomeOptions } from "@tcsurv/dataset";
import { type ColumnTable, Lives, needsWholeHistories, rowsMeeting, tableOf } from "@tcsurv/dataset/internal";
import type { Rows } from "@tcsurv/table";
import { stateOf, type TcsurvModel } from "../model/model.ts";
import { beyondFollowUp } from "../predict/notes.ts";
import { notedCases } from "../predict/predictions.ts";
import { type SurvivedOptions, survivedEntry } from "../state/cases.ts";
import { readAsAtFit } from "../state/later-file.ts";
import { Mismatch } from "../state/mismatch.ts";
import { headerWith } from "./added-columns.ts";
import type { OutputPart } from "./formats.ts";
import { csvOf, type OutputFormat } from "./formats.ts";
import {
  type CellsRequest,
  type PredictionCells,
  predictionCells,
  predictionNames,
} from "./prediction-cells.ts";
import { earlierRowsHint, forecastHint, runningHint } from "./running-hint.ts";

/** What to predict for some rows, and what to write once that is known. */
export interface Part {
  readonly request: CellsRequest;
  finish(cells: PredictionCells): OutputPart;
}

/** Writes predictions for the parts of one table in turn. */
export class PredictionWriter {
  private readonly model: TcsurvModel;
  private readonly times: readonly number[];
  /** True of every row, so it is said once, as a warning. */
  private readonly late: string | undefined;
  private names: readonly string[] | undefined;
  private renamed: string[] = [];
  private flagged = 0;
  private readonly mismatch: Mismatch;
  private readonly reading: SurvivedOptions;
  private readonly isCsv: boolean;
  private readonly hasRemaining: boolean;
  private hints: (Warning | undefined)[] = [];

  constructor(
    model: TcsurvModel,
    times: readonly number[],
    reading: SurvivedOptions,
    format: OutputFormat = "csv",
  ) {
    const hasEntry = stateOf(model).entries !== undefined;
    this.reading = reading;
    this.isCsv = format === "csv";
    this.hasRemaining = hasEntry || reading.survived !== undefined;
    this.model = model;
    this.mismatch = new Mismatch(stateOf(model));
    this.times = [...new Set(times)];
    [this.late] = hasEntry ? [] : beyondFollowUp(stateOf(model), this.times);
  }

  /** Cells that are `missing` are still written as they stand. */
  partFor(table: ColumnTable, missing?: OutcomeOptions["missing"], lives?: Lives): Part {
    const times = validatedTimes(this.times);
    const read = table.withMissing(missing);
    const noted = notedCases(stateOf(this.model), read, { ...this.reading, lives });
    this.mismatch.addPart(read, this.reading);
    const { blueprint } = stateOf(this.model);
    const { survived } = this.reading;
    if (!this.names)
      this.hints =
        survived === undefined
          ? [runningHint(blueprint, table)]
          : [earlierRowsHint(blueprint, table, survived), forecastHint(times, noted.cases.survived)];
    this.names ??= table.names;
    if (table.names.length > this.names.length) {
      const late = quoted(table.names[this.names.length]);
      throw new TcsurvError(
        "bad-file",
        `Column ${late} first appears after the header was written. Give it in the first row too, as null if need be.`,
      );
    }
    const { header, renamed } = headerWith(
      table.names,
      predictionNames(stateOf(this.model), this.times, this.hasRemaining),
    );
    this.renamed = renamed;
    return {
      request: { ...noted, times, isCsv: this.isCsv },
      finish: ({ added, flagged }) => {
        this.flagged += flagged;
        return { table, header, added };
      },
    };
  }

  /** Why the parts so far must be refused, if they are the whole file. */
  get error(): TcsurvError | undefined {
    return this.mismatch.error;
  }

  /** On all that was written. */
  get warnings(): Warning[] {
    const { doubts } = this.model.summary;
    const remarks: [boolean, string, string][] = [
      [this.flagged > 0, "rows-flagged", `See the notes column for ${counted(this.flagged, "row")}.`],
      [
        this.renamed.length > 0,
        "column-renamed",
        `The input's ${listed(this.renamed.map(quoted))} got the prefix "input_", to differ from the predictions.`,
      ],
      [this.late !== undefined, "beyond-follow-up", `The model's ${this.late}.`],
    ];
    return [
      ...doubts,
      ...this.mismatch.warnings,
      ...this.hints.filter((hint) => hint !== undefined),
      ...remarks.flatMap(([applies, code, message]) => (applies ? { code, message } : [])),
    ];
  }
}

/** The CSV that `tcsurv predict` writes: the rows' own columns, then their predictions. */
export function predictionCsv(
  model: TcsurvModel,
  rows: Rows,
  { times = [], survived, dateOrder }: SurvivedOptions & { readonly times?: readonly number[] } = {},
): string {
  const reading = parseOptions("predict", survivedEntry, { survived, dateOrder });
  return csvOf(predictWhole(model, tableOf(rows), { times, ...reading }).part, true);
}

/** How the rows of a file are chosen and read. */
export type RowOptions = SurvivedOptions & Pick<OutcomeOptions, "where" | "missing">;

/** Notes when a part's subjects began and ended, whichever of their rows are chosen. False if no bound depends on that. */
export function noteLives(lives: Lives, model: TcsurvModel, part: ColumnTable, options: RowOptions): boolean {
  const state = stateOf(model);
  if (!needsWholeHistories(part, state.blueprint)) return false;
  const { table, blueprint } = readAsAtFit(state, part.withMissing(options.missing), options);
  lives.add(table, blueprint, rowsMeeting(table, options, [], true));
  return true;
}

/** All that `tcsurv predict` gives and says, for a file that is at hand whole. */
export function predictWhole(
  model: TcsurvModel,
  table: ColumnTable,
  { times = [], ...options }: RowOptions & { readonly times?: readonly number[] },
): { part: OutputPart; warnings: Warning[] } {
  const { survived, dateOrder, missing } = options;
  const lives = new Lives();
  noteLives(lives, model, table, options);
  const remarks: Warning[] = [];
  const chosen = rowsMeeting(table, options, remarks);
  // Any format but CSV keeps the added cells apart.
  const writer = new PredictionWriter(model, times, { survived, dateOrder }, "jsonl");
  const { request, finish } = writer.partFor(chosen, missing, lives);
  if (writer.error) throw writer.error;
  const part = finish(predictionCells(stateOf(model), request));
  return { part, warnings: [...table.warnings, ...remarks, ...writer.warnings] };
}
