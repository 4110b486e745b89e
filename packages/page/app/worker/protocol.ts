// What the page asks of its workers. Each task's output depends on its input alone.
import type { DecimalMark } from "@tcsurv/dataset/internal";
import type { Format } from "@tcsurv/table/internal";
import type { FitSummary, Progress, ReadOptions, Remedy, SavedModel, Warning } from "tcsurv/browser";
import type { CaseAnswer } from "../case/answer.ts";
import type { CaseForm, OneCase } from "../case/fields.ts";
import type { Controls } from "../options/controls.ts";

/** A file's content as it was when it was chosen. No two share an `id`. */
export interface HeldFile {
  readonly id: number;
  readonly name: string;
  readonly content: Blob;
}

export interface Source {
  readonly file: HeldFile;
  readonly reading: ReadOptions;
}

export interface ColumnSketch {
  readonly name: string;
  readonly firstCells: readonly string[];
  /** Its values, if they are few. */
  readonly levels?: readonly string[];
  /** That of times that are counted from it, if it holds dates. */
  readonly unit?: string;
}

/** A file at a glance. One that cannot be read still has its format and sheets, by which the user can mend that. */
export interface Sketch {
  readonly format?: Format;
  readonly sheets: readonly string[];
  readonly rows: number;
  /** That of its numbers, if it could be read. */
  readonly mark?: DecimalMark;
  readonly columns: readonly ColumnSketch[];
  readonly warnings: readonly Warning[];
  /** A guess at the outcome's columns, for the user to confirm. */
  readonly proposal?: Remedy;
  readonly error?: Warning;
}

export interface StudyInput {
  readonly source: Source;
  readonly options: Readonly<Record<string, unknown>>;
  /** Those that its messages may name. */
  readonly controls: Controls;
}

export interface JobInput extends StudyInput {
  readonly model: HeldFile;
}

export interface ReadBack {
  readonly reading: readonly string[];
  readonly warnings: readonly Warning[];
}

export interface ModelFacts {
  readonly saved: Blob;
  readonly summary: FitSummary;
  readonly report: string;
  readonly form: CaseForm;
  readonly isDated: boolean;
  readonly usualPeriod: number;
}

export interface JobResult {
  readonly headline: string;
  /** A report shows them itself. */
  readonly warnings: readonly Warning[];
  readonly report?: string;
  readonly csv?: Blob;
  /** The header and the first rows of that. */
  readonly preview?: readonly (readonly string[])[];
}

export interface Tasks {
  sketch(source: Source): Promise<Sketch>;
  laterSketch(source: Source): Promise<Sketch>;
  readBack(input: StudyInput): Promise<ReadBack>;
  /** Gives a report. */
  look(input: StudyInput): Promise<string>;
  fit(input: StudyInput): Promise<ModelFacts>;
  open(file: HeldFile): Promise<ModelFacts>;
  oneCase(input: { model: HeldFile; one: OneCase; width: number }): Promise<CaseAnswer>;
  calculator(model: HeldFile): Promise<SavedModel>;
  predict(input: JobInput): Promise<JobResult>;
  forecast(input: JobInput): Promise<JobResult>;
  evaluate(input: JobInput): Promise<JobResult>;
  backtest(input: JobInput): Promise<JobResult>;
  update(input: JobInput): Promise<ModelFacts>;
}

export type Task = keyof Tasks;
export type InputOf<Name extends Task> = Parameters<Tasks[Name]>[0];
export type OutputOf<Name extends Task> = Awaited<ReturnType<Tasks[Name]>>;

export type Outcome<Output> =
  | { readonly output: Output; readonly error?: undefined }
  | { readonly output?: undefined; readonly error: Warning };

export interface Request {
  readonly id: number;
  readonly task: Task;
  readonly input: unknown;
}

export interface Response {
  readonly id: number;
  readonly outcome?: Outcome<unknown>;
  readonly progress?: Progress;
}

/** An error as plain data, which can pass between threads. */
export function plainError(error: unknown): Warning {
  const { code, message = String(error), columns, values, remedies } = Object(error) as Partial<Warning>;
  return { code: String(code), message, columns, values, remedies };
}
