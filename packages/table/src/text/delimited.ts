import { TcsurvError } from "@tcsurv/core";
import { groupRows } from "@tcsurv/core/numerics";
import { isFilled, limits } from "@tcsurv/dataset/internal";
import Papa from "papaparse";
import { isData, sampleRows } from "../header.ts";
import type { Line } from "../line.ts";
import { checkLength } from "./lines.ts";

/** Where several fit a file equally well, the one least likely to occur in its cells comes first. */
const delimiters = ["\t", ";", "|", ","];
/** Splits nothing, for a file of one column. */
const noDelimiter = "\0";

function parse(
  text: string,
  delimiter: string,
  isLast: boolean,
  preview?: number,
): Papa.ParseResult<string[]> {
  return new Papa.Parser({ delimiter, newline: "\n", preview }).parse(text, 0, !isLast);
}

/** Excel's own hint, as a first line. */
const separatorLine = /^"?sep=(.)"?\n/i;

export interface DelimiterFit {
  readonly delimiter: string;
  /** False if it splits nothing, or may only be splitting decimals or text inside cells. */
  readonly isConvincing: boolean;
}

/** The delimiter that gives rows of one width most steadily, and from the earliest row. */
export function findDelimiter(sample: string, isWhole: boolean): DelimiterFit {
  const declared = separatorLine.exec(sample);
  if (declared) return { delimiter: declared[1], isConvincing: true };
  const fits = delimiters.flatMap((delimiter) => {
    const rows = parse(sample.replace(/^\n+/, ""), delimiter, isWhole, sampleRows).data.filter((cells) =>
      cells.some(isFilled),
    );
    const [usual] = [...groupRows(rows.map(({ length }) => length))]
      .filter(([width]) => width > 1)
      .sort(([a, first], [b, second]) => second.length - first.length || b - a)
      .map(([, members]) => members);
    if (!usual) return [];
    const [start] = usual;
    // Rows that split under a lone name are one column: of decimal commas, or of text.
    const isUnderLoneName = start > 0 && rows.slice(0, start).every(({ length }) => length === 1);
    if (isUnderLoneName && (rows[start].every(isData) || 2 * usual.length < rows.length - start)) return [];
    return [{ delimiter, start, isUnderLoneName, steadiness: usual.length / (rows.length - start) }];
  });
  const isSteady = (steadiness: number): number => Number(steadiness > 0.9);
  fits.sort(
    (a, b) =>
      isSteady(b.steadiness) - isSteady(a.steadiness) || a.start - b.start || b.steadiness - a.steadiness,
  );
  const [best] = fits;
  return {
    delimiter: best?.delimiter ?? noDelimiter,
    isConvincing: best?.steadiness > 0.9 && !best.isUnderLoneName,
  };
}

export async function* readDelimited(text: AsyncIterable<string>, delimiter: string): AsyncGenerator<Line[]> {
  let pending = "";
  let line = 1;
  const take = (isLast: boolean): Line[] => {
    if (line === 1) pending = pending.replace(separatorLine, "\n");
    const { data, errors, meta } = parse(pending, delimiter, isLast);
    const fault = errors.find(({ row = 0 }) => row < data.length);
    const isPlain = !pending.includes('"');
    const isLong = pending.length > limits.cellLength;
    pending = pending.slice(meta.cursor);
    const lines = data.map((cells, row) => {
      const place = line++;
      if (row === fault?.row) {
        throw new TcsurvError(
          "bad-file",
          `A quoted cell on line ${place} does not end properly. Close the quote, and double any quote inside it.`,
        );
      }
      if (isLong)
        for (const cell of cells) checkLength("characters in a cell", cell.length, limits.cellLength, place);
      if (isPlain) return { cells, place };
      for (const cell of cells)
        for (let at = cell.indexOf("\n"); at >= 0; at = cell.indexOf("\n", at + 1)) line++;
      return { cells: cells.map(withoutLateQuotes), place };
    });
    checkLength("characters in a row", pending.length, limits.lineLength, line);
    return lines;
  };

  for await (const chunk of text) {
    pending += chunk;
    yield take(false);
  }
  yield take(true);
}

/** Quotes typed after a space, as in `1, "left"`, are still quotes. */
function withoutLateQuotes(cell: string): string {
  return cell[0] === " " ? cell.replace(/^ +"([^"]*)" *$/, "$1") : cell;
}
