import type { Warning } from "@tcsurv/core";
import { counted } from "@tcsurv/core/support";
import type { Batch } from "@tcsurv/dataset/internal";
import { readGrid } from "../grid.ts";
import { isData } from "../header.ts";
import type { Reading } from "../options.ts";
import { chunkSize, peek } from "../streams.ts";
import { findDelimiter, readDelimited } from "./delimited.ts";
import { isJson, isJsonLines, readJson, readJsonLines } from "./json.ts";
import { blankLines, inLines } from "./lines.ts";
import { findSplitter, readSpaced, splitAtSpaces } from "./spaces.ts";

const wordsOf = (line = ""): string[] => line.split(/[\s,;|"]+/).filter(Boolean);

/** How many lines at the top are comments. The last that starts with # is the header if there is no other. */
function countComments(lines: readonly string[]): number {
  const end = lines.findIndex((line) => line.trim() !== "" && !/^"?#/.test(line));
  const last = lines.slice(0, Math.max(0, end)).findLastIndex((line) => line.trim() !== "");
  if (last < 0) return 0;
  const dataIn = (line?: string): number => wordsOf(line).filter(isData).length;
  const separatorsIn = (line: string): number => line.split(/[\t,;|]/).length;
  const isFollowedByHeader =
    2 * dataIn(lines[end]) < dataIn(lines[end + 1]) || separatorsIn(lines[last]) !== separatorsIn(lines[end]);
  return isFollowedByHeader ? last + 1 : last;
}

async function withoutComments(
  source: AsyncIterable<string>,
  warnings: Warning[],
): Promise<{ sample: string; isWhole: boolean; text: AsyncIterable<string> }> {
  const { head, isWhole, all } = await peek(source, 8 * chunkSize);
  const lines = head.join("").split("\n");
  const count = countComments(lines);
  const comments = lines.slice(0, count).filter((line) => line.trim() !== "").length;
  if (comments > 0)
    warnings.push({
      code: "skipped-lines",
      message: `Skipped ${counted(comments, "comment line")} above the header.`,
    });
  return { sample: lines.fill("", 0, count).join("\n"), isWhole, text: blankLines(all, count) };
}

/** JSON, JSON Lines, or a table with a delimiter or with spaces between its columns. */
export async function* readText(source: AsyncIterable<string>, reading: Reading): AsyncGenerator<Batch> {
  const { delimiter: given, skip, notation, maxBytes, warnings } = reading;
  const { sample, isWhole, text } = await withoutComments(blankLines(source, skip ?? 0), warnings);
  if (isJson(sample)) return yield* (isJsonLines(sample) ? readJsonLines : readJson)(text, maxBytes);

  // Comments between the rows say nothing about the layout.
  const start = sample.search(/\S/);
  const rows = sample.replace(/\n#[ #][^\n]*/g, (line, at) => (at < start ? line : ""));
  const { delimiter, isConvincing } = given
    ? { delimiter: given, isConvincing: true }
    : findDelimiter(rows, isWhole);
  const found = isConvincing && given !== "spaces" ? undefined : findSplitter(rows, isWhole);
  const split = found ?? (given === "spaces" ? splitAtSpaces : undefined);
  notation.delimiter = split ? " " : delimiter;
  yield* readGrid(split ? readSpaced(inLines(text), split) : readDelimited(text, delimiter), "line", reading);
}
