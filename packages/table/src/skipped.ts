import type { Warning } from "@tcsurv/core";
import { counted, quoted } from "@tcsurv/core/support";
import { isFilled } from "@tcsurv/dataset/internal";
import type { Line } from "./line.ts";

/** One warning for these lines, which shows the first. */
export function skippedWarnings(
  lines: readonly Line[],
  unit: string,
  why: string,
  count: number = lines.length,
): Warning[] {
  if (lines.length === 0) return [];
  const text = quoted(lines[0].cells.filter(isFilled).join(" "));
  const message = `Skipped ${counted(count, unit)} ${why}, from ${unit} ${lines[0].place}: ${text}.`;
  return [{ code: "skipped-lines", message }];
}
