import { TcsurvError } from "@tcsurv/core";
import { type Batch, type Cell, checkColumnCount, isFilled } from "@tcsurv/dataset/internal";
import { Body } from "./body.ts";
import { countFilled, findHeader, isFirstCase, sampleRows } from "./header.ts";
import type { Line } from "./line.ts";
import type { Reading } from "./options.ts";
import { skippedWarnings } from "./skipped.ts";

type Lines = AsyncIterable<Line[]> | Iterable<Line[]>;

const hasContent = ({ cells }: Line): boolean => cells.some(isFilled);

/** The lines from the first that is not empty, with enough in the first batch to find the header. */
async function* fromFirstContent(source: Lines): AsyncGenerator<Line[]> {
  let first: Line[] | undefined = [];
  for await (const lines of source) {
    if (!first) yield lines;
    else if (first.length > 0) first = first.concat(lines);
    else if (lines.some(hasContent)) first = lines.slice(lines.findIndex(hasContent));
    if (first && first.length >= sampleRows) {
      yield first;
      first = undefined;
    }
  }
  if (first?.length) yield first;
}

/** Finds the header in the first lines, and checks every later line against it. */
export async function* readGrid(
  source: Lines,
  unit: Batch["unit"],
  { skip, warnings }: Reading,
): AsyncGenerator<Batch> {
  let body: Body | undefined;
  for await (let lines of fromFirstContent(source)) {
    if (!body) {
      const header =
        skip === undefined ? findHeader(lines.slice(0, sampleRows).map(({ cells }) => cells)) : 0;
      warnings.push(...skippedWarnings(lines.slice(0, header).filter(hasContent), unit, "above the header"));
      const { cells, place } = lines[header];
      const below = lines.slice(header + 1, header + sampleRows);
      const isHeaderless = isFirstCase(
        cells,
        below.map((line) => line.cells),
      );
      if (isHeaderless) {
        checkColumnCount(cells.length);
        const message = `The file has no header, since ${unit} ${place} is data too. Its columns are named by their numbers, from 1 to ${cells.length}.`;
        warnings.push({ code: "no-header", message });
      }
      body = new Body(
        isHeaderless ? cells.map((_, j) => String(j + 1)) : namesOf(cells, below),
        unit,
        warnings,
      );
      lines = lines.slice(header + Number(!isHeaderless));
    }
    yield body.take(lines);
  }
  if (!body)
    throw new TcsurvError(
      "bad-file",
      "The file is empty. It needs a row of column names, then one row for each case.",
    );
  body.finish();
}

function namesOf(header: readonly Cell[], below: readonly Line[]): string[] {
  checkColumnCount(header.length);
  const names = header.map((cell) => String(cell).trim());
  const rows = below.map(({ cells }) => cells).filter((cells) => countFilled(cells) > 1);
  // R's write.table leaves the row names out of the header altogether.
  const hasRowNames =
    rows.every((cells) => cells.length === names.length + 1) &&
    rows.some((cells) => isFilled(cells[names.length])) &&
    new Set(rows.map(([first]) => first)).size === rows.length;
  return hasRowNames ? ["", ...names] : names;
}
