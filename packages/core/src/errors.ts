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

/** A user's text inside a message: in quotes, on one line, and of bounded length. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text);
}

/** "a, b and c", or "a, b, c and 4 more". */
export function listed(items: readonly string[], most = 6): string {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length < 2 ? shown.join("") : `${shown.slice(0, -1).join(", ")} and ${shown.at(-1)}`;
}

/** "1 row", "2,000 rows". */
export function counted(count: number, noun: string): string {
  return `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;
}

/** A share as a percentage: to fixed decimals if given, otherwise exactly. */
export function percent(share: number, decimals?: number): string {
  return `${decimals === undefined ? Number((100 * share).toPrecision(10)) : (100 * share).toFixed(decimals)}%`;
}

/** A number for people to read: four significant digits, and never fewer than its whole part. */
export function rounded(value: number): string {
  return String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));
}
