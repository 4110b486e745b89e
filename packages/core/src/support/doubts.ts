import { TcsurvError, type Warning } from "./errors.ts";

const doubtCodes = new Set([
  "counts",
  "endpoints",
  "event-direction",
  "few-clusters",
  "few-rows",
  "histories",
  "group-censoring",
  "late-entry",
  "leak",
  "lopsided-gaps",
  "placeholder",
  "repeated-cases",
  "study-end",
]);

/** A doubt is a warning that puts the promise itself in question. */
export function isDoubt({ code }: Warning): boolean {
  return doubtCodes.has(code);
}

/** For `strict`. */
export function refuseDoubts(warnings: readonly Warning[]): void {
  const doubts = warnings.filter(isDoubt).map(({ message }) => message);
  if (doubts.length > 0)
    throw new TcsurvError("doubt", `With \`strict\`, a doubt is an error. ${doubts.join(" ")}`);
}
