import { TcsurvError } from "@tcsurv/core";
import { isData, sampleRows } from "../header.ts";
import type { Line } from "../line.ts";

/** The cells of one line of a table whose columns are set apart by spaces. Undefined if it does not fit. */
export type LineSplitter = (line: string) => string[] | undefined;

/** Runs of spaces separate cells, except inside quotes. R escapes a quote with a backslash, and others double it. */
export function splitAtSpaces(line: string): string[] {
  // NumPy writes its header as a comment.
  return Array.from(
    line.replace(/^# /, "").matchAll(/"((?:[^"\\]|\\.|"")*)"(?!\S)|\S+/g),
    ([word, inQuotes]) => (inQuotes === undefined ? word : inQuotes.replace(/\\"|""/g, '"')),
  );
}

/** Each column's first position and the one past its last: what lies between the gaps that all lines share. */
function spansOf([header, ...rows]: readonly string[]): [number, number][] {
  const isInk: boolean[] = [];
  for (const line of [header, ...rows]) for (const { index } of line.matchAll(/\S/g)) isInk[index] = true;
  const outline = Array.from(isInk, (is) => (is ? "x" : " ")).join("");
  const spans: [number, number][] = [];
  for (const { index: start, 0: run } of outline.matchAll(/x+/g)) {
    const end = start + run.length;
    const isUsed = (line: string): boolean => line.slice(start, end).trim() !== "";
    // A second word of some values has no name above it, and a second word of a name has no values below.
    if (spans.length === 0 || (isUsed(header) && rows.some(isUsed))) spans.push([start, end]);
    else spans[spans.length - 1][1] = end;
  }
  return spans;
}

/** Cells by their position, so that they may be empty or hold spaces. */
function splitByPosition(spans: readonly [number, number][]): LineSplitter {
  return (line) => {
    const cells = spans.map(() => "");
    for (const { index, 0: word } of line.matchAll(/\S+/g)) {
      const under = [...spans.keys()].filter((j) => spans[j][0] < index + word.length && index < spans[j][1]);
      if (under.length !== 1) return undefined;
      cells[under[0]] += cells[under[0]] ? ` ${word}` : word;
    }
    return cells;
  };
}

/** How to split a table that is laid out with spaces, if the sample is one. One column of phrases is not. */
export function findSplitter(sample: string, isWhole: boolean): LineSplitter | undefined {
  const lines = sample
    .split("\n")
    .slice(0, isWhole ? undefined : -1)
    .filter((line) => line.trim() !== "")
    .slice(0, 10 * sampleRows);
  if (lines.length < 2) return undefined;
  const [header, ...rows] = lines.map(splitAtSpaces);
  const width = rows[0].length;
  const isTable = (table: readonly (readonly string[])[]): boolean =>
    table[0].length > 1 && table.some((cells) => cells.some(isData));
  const lacksIndexName = header.length === width - 1 && (width > 2 || /^["\s]/.test(lines[0]));
  if ((header.length === width || lacksIndexName) && rows.every(({ length }) => length === width))
    return isTable(rows) || (width > 1 && /^".*" "|\S {2}/.test(lines[0])) ? splitAtSpaces : undefined;
  if (!/\S {2,}\S/.test(lines.join("\n")) || sample.includes("\t")) return undefined;
  const split = splitByPosition(spansOf(lines));
  return isTable(lines.slice(1).map((line) => split(line) ?? [])) ? split : undefined;
}

export async function* readSpaced(
  text: AsyncIterable<string[]>,
  split: LineSplitter,
): AsyncGenerator<Line[]> {
  let passed = 0;
  let hasBegun = false;
  for await (const lines of text) {
    yield lines.map((line) => {
      const place = ++passed;
      const cells = line.trim() === "" || (hasBegun && /^#[ #]/.test(line)) ? [line] : split(line);
      hasBegun ||= line.trim() !== "";
      if (cells) return { cells, place };
      throw new TcsurvError(
        "bad-file",
        `The cells of line ${place} are not under the columns of the lines above. Align them, or save the data as CSV.`,
      );
    });
  }
}
