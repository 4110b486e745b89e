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
  const doubts = warnings.filter(isDoubt);
  if (doubts.length === 0) return;
  throw new TcsurvError(
    "doubt",
    `With \`strict\`, a doubt is an error. ${doubts.map(({ message }) => message).join(" ")}`,
    {
      columns: doubts.flatMap(({ columns = [] }) => columns),
      remedies: doubts[0].remedies,
    },
  );
}
