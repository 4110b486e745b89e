import { TcsurvError, type Warning } from "@tcsurv/core";
import { counted, quoted } from "@tcsurv/core/support";
import type { Cell } from "../cells/cells.ts";
import { checkLimit } from "../limits.ts";
import { checkDistinct } from "../names.ts";
import { type Batch, checkColumnCount } from "./builder.ts";
import { countFilled, findHeader, isData, isFilled, sampleRows } from "./header.ts";

/** A row as it stands in a sheet or a text file, before it is known to be a title, the header or data. */
export interface Line {
  readonly cells: Cell[];
  readonly place: number;
}

/** Finds the header in the first lines, which must come together, and checks every later line against it. */
export async function* readGrid(
  source: AsyncIterable<Line[]> | Iterable<Line[]>,
  unit: Batch["unit"],
  warnings: Warning[],
): AsyncGenerator<Batch> {
  const skip = (lines: Line[], why: string): void => {
    if (lines.length === 0) return;
    const text = lines[0].cells.filter(isFilled).join(" ");
    const message = `Skipped ${counted(lines.length, unit)} ${why}, from ${unit} ${lines[0].place}${text ? `: ${quoted(text)}` : ""}.`;
    warnings.push({ code: "skipped-lines", message });
  };
  let names: string[] | undefined;
  let width = 0;
  const footer: Line[] = [];
  const blanks: Line[] = [];
  let hasSkippedBlanks = false;
  const misfit = ({ cells, place }: Line): TcsurvError =>
    new TcsurvError(
      "bad-file",
      `The header has ${counted(width, "column")}, but ${unit} ${place} has ${cells.length}. Put quotes around any cell that holds the delimiter, and keep the delimiters of empty cells.`,
    );

  for await (let lines of source) {
    if (!names) {
      const first = lines.findIndex(({ cells }) => cells.some(isFilled));
      if (first < 0) continue;
      lines = lines.slice(first);
      const header = findHeader(lines.slice(0, sampleRows).map(({ cells }) => cells));
      skip(
        lines.slice(0, header).filter(({ cells }) => cells.some(isFilled)),
        "above the header",
      );
      names = namesOf(lines[header].cells, lines.slice(header + 1, header + sampleRows));
      width = names.findLastIndex(Boolean) + 1;
      lines = lines.slice(header + 1);
    }
    const kept: Line[] = [];
    for (const line of lines) {
      const { cells } = line;
      if (!cells.some(isFilled)) {
        if (names.length === 1 || (cells.length > 1 && !hasSkippedBlanks && blanks.length === 0))
          blanks.push(line);
        checkLimit("empty lines in a row", blanks.length, 100_000, "Remove them.");
      } else if (cells.length === 1 && width > 1 && !isData(cells[0])) {
        footer.push(line);
        if (footer.length > sampleRows) throw misfit(footer[0]);
      } else {
        if (footer.length > 0) throw misfit(footer[0]);
        if (cells.length < width || (cells.length > names.length && cells.slice(names.length).some(isFilled)))
          throw misfit(line);
        // With one column, an empty line between others is a missing value.
        if (names.length === 1) for (const blank of blanks) kept.push(blank);
        else if (blanks.length > 0) {
          warnings.push({
            code: "skipped-lines",
            message: `Rows with every cell empty were skipped, the first on ${unit} ${blanks[0].place}.`,
          });
          hasSkippedBlanks = true;
        }
        if (blanks.length > 0) blanks.length = 0;
        kept.push(line);
      }
    }
    yield { names, unit, rows: kept.map(({ cells }) => cells), places: kept.map(({ place }) => place) };
  }
  if (!names)
    throw new TcsurvError(
      "bad-file",
      "The file is empty. It needs a row of column names, then one row for each case.",
    );
  skip(footer, "below the data");
}

function namesOf(header: readonly Cell[], below: readonly Line[]): string[] {
  checkColumnCount(header.length);
  const names = header.map((cell) => String(cell).trim());
  checkDistinct(names);
  const rows = below.map(({ cells }) => cells).filter((cells) => countFilled(cells) > 1);
  // R's write.table leaves the row names out of the header altogether.
  const hasRowNames =
    rows.every((cells) => cells.length === names.length + 1) &&
    rows.some((cells) => isFilled(cells[names.length])) &&
    new Set(rows.map(([first]) => first)).size === rows.length;
  return hasRowNames ? ["", ...names] : names;
}
