import { type Cell, toCell } from "@tcsurv/dataset/internal";
import { walkXml } from "./xml.ts";

/** A workbook keeps dates and durations as days, and only the cell's format tells them from numbers. */
export type Meaning = "number" | "date" | "hours" | "minutes" | "seconds";

const builtInDates = [
  [14, 22],
  [27, 36],
  [45, 47],
  [50, 58],
  [71, 81],
];
const builtInHours = [20, 21, 45, 46, 47, 75, 76, 78, 79, 80];
const elapsedUnits = { h: "hours", m: "minutes", s: "seconds" } as const;

function meaningOf(id: number, code: string | undefined): Meaning {
  if (code === undefined) {
    if (builtInHours.includes(id)) return "hours";
    return builtInDates.some(([first, last]) => id >= first && id <= last) ? "date" : "number";
  }
  const symbols = code.replace(/"[^"]*"|[\\_*]./g, "").toLowerCase();
  const elapsed = /\[([hms])\1*\]/.exec(symbols)?.[1];
  if (elapsed) return elapsedUnits[elapsed as keyof typeof elapsedUnits];
  const parts = symbols.replace(/\[[^[\]]*\]|general|standard/g, "");
  // A clock with no date, and no AM or PM, is how a short duration is typed.
  if (/[hs]/.test(parts) && !/[dya]/.test(parts)) return "hours";
  return /[dmyhs]/.test(parts) ? "date" : "number";
}

/** One for each style that a cell can name. */
export function readMeanings(stylesXml: string): Meaning[] {
  const codes = new Map<number, string | undefined>();
  const meanings: Meaning[] = [];
  let list = "";
  walkXml(stylesXml, {
    open(name, attributes) {
      if (["numFmts", "cellStyleXfs", "cellXfs", "dxfs"].includes(name)) list = name;
      const id = (): number => Number(attributes().numFmtId ?? 0);
      if (name === "numFmt" && list === "numFmts") codes.set(id(), attributes().formatCode);
      if (name === "xf" && list === "cellXfs") meanings.push(meaningOf(id(), codes.get(id())));
    },
  });
  return meanings;
}

const day = 86_400_000;
const milliseconds = { hours: 3_600_000, minutes: 60_000, seconds: 1000 };

export function cellOf(days: number, meaning: Meaning, countsFrom1904: boolean): Cell {
  if (meaning === "number") return days;
  const elapsed = Math.round(days * day);
  if (meaning !== "date") return elapsed / milliseconds[meaning];
  return toCell(new Date((countsFrom1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30)) + elapsed)) || days;
}
