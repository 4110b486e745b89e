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

/** The one error that tcsurv throws. Its message names the cause and the way out. */
export class TcsurvError extends Error {
  override readonly name = "TcsurvError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

/** Something the user should know about a result. Libraries return these and never print. */
export interface Warning {
  readonly code: string;
  readonly message: string;
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new TcsurvError("aborted", "The work was cancelled.", { cause: signal.reason });
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
