import { TcsurvError, type Warning } from "./errors.ts";
import { doubtCodes } from "./warning-codes.ts";
import { listed, quoted } from "./wording.ts";

const isDoubtCode = (code: string): boolean => (doubtCodes as readonly string[]).includes(code);

/** A doubt is a warning that puts the promise itself in question. */
export function isDoubt({ code }: Warning): boolean {
  return isDoubtCode(code);
}

/** What to give `dismiss` for this doubt and no other. A leak is dismissed a column at a time. */
export function dismissalsOf({ code, columns = [] }: Warning): string[] {
  return code === "leak" ? columns.map((column) => `${code}:${column}`) : [code];
}

/** The warnings, with each doubt that the user has dismissed as a plain one, so that it stays on record. */
export function withDismissed(warnings: readonly Warning[], dismiss: readonly string[] = []): Warning[] {
  const unknown = dismiss.find((entry) => !isDoubtCode(entry.split(":")[0]));
  if (unknown !== undefined)
    throw new TcsurvError(
      "bad-option",
      `\`dismiss\` takes the code of a doubt, or CODE:COLUMN, and not ${quoted(unknown)}. The codes are ${doubtCodes.join(", ")}.`,
    );
  const dismissed = new Set(dismiss.map((entry) => entry.toLowerCase()));
  return warnings.map((warning) => {
    const { code, columns = [] } = warning;
    const names = [code, ...columns.map((column) => `${code}:${column}`.toLowerCase())];
    if (!isDoubt(warning) || !names.some((name) => dismissed.has(name))) return warning;
    const about = columns.length > 0 ? ` about ${listed(columns.map(quoted))}` : "";
    return { code: "dismissed", columns, message: `The doubt ${quoted(code)}${about} was dismissed.` };
  });
}

/** For `strict`. */
export function refuseDoubts(warnings: readonly Warning[]): void {
  const doubts = warnings.filter(isDoubt);
  if (doubts.length === 0) return;
  throw new TcsurvError(
    "doubt",
    `With \`strict\`, a doubt is an error. ${doubts.map(({ message }) => message).join(" ")} If you know better, give \`dismiss\` ${quoted(doubts.flatMap(dismissalsOf).join(","))}.`,
    {
      columns: doubts.flatMap(({ columns = [] }) => columns),
      remedies: doubts[0].remedies,
    },
  );
}
