import type { WarningCode } from "./warning-codes.ts";

/** Why a call failed. Codes are stable; messages may be reworded. */
export type ErrorCode =
  | "aborted"
  | "ambiguous-date"
  | "ambiguous-event"
  | "ambiguous-number"
  | "bad-curves"
  | "bad-data"
  | "bad-file"
  | "bad-model"
  | "bad-option"
  | "bad-value"
  | "cannot-read"
  | "cannot-write"
  | "doubt"
  | "duplicate-column"
  | "learner-failed"
  | "missing-column"
  | "missing-dependency"
  | "newer-model"
  | "no-events"
  | "too-few-rows"
  | "too-large"
  | "worker-failed";

/** Options that would settle a warning or an error. A list adds to the one given, and null stands for a value that only the user knows. */
export type Remedy = Readonly<Record<string, unknown>>;

/** Something the user should know about a result. Libraries return these and never print. */
export interface Warning {
  readonly code: WarningCode | (string & {});
  /** For people, and may be reworded. It names an option in backticks, and quotes the user's own text. */
  readonly message: string;
  /** The columns and the values that it is about, where there are any. */
  readonly columns?: readonly string[];
  readonly values?: readonly string[];
  /** Each is one way out. Which is right is for the user to say. */
  readonly remedies?: readonly Remedy[];
}

/** The one error that tcsurv throws. Its message names the cause and the way out. */
export class TcsurvError extends Error {
  override readonly name = "TcsurvError";
  readonly code: ErrorCode;
  /** As in a `Warning`. */
  readonly columns?: readonly string[];
  readonly values?: readonly string[];
  readonly remedies?: readonly Remedy[];

  constructor(code: ErrorCode, message: string, options?: ErrorOptions);
  constructor(code: ErrorCode, message: string, options: ErrorOptions & Omit<Warning, "code" | "message">);
  constructor(code: ErrorCode, message: string, options?: ErrorOptions & Omit<Warning, "code" | "message">) {
    super(message, options);
    this.code = code;
    this.columns = options?.columns;
    this.values = options?.values;
    this.remedies = options?.remedies;
  }
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new TcsurvError("aborted", "The work was cancelled.", { cause: signal.reason });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
