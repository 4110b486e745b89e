import { TcsurvError, type Warning } from "@tcsurv/core";
import { listed, quoted } from "@tcsurv/core/support";
import { keyOf, toCell } from "../cells/cells.ts";
import { checkBytes, checkLimit } from "../limits.ts";
import type { Line } from "./grid.ts";
import { joinBytes, peek } from "./streams.ts";

interface Sheet {
  readonly sheet: string;
  readonly data: unknown[][];
}

/** The reader fills the whole rectangle up to the furthest cell, however few cells there are. */
function extentOf(sheetXml: string): number {
  let [rows, columns] = [0, 0];
  for (const [, letters, row] of sheetXml.matchAll(/\sr="([A-Z]{1,3})(\d+)"/g)) {
    rows = Math.max(rows, Number(row));
    columns = Math.max(
      columns,
      [...letters].reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0),
    );
  }
  return rows * columns;
}

async function openWorkbook(bytes: Uint8Array<ArrayBuffer>, maxBytes: number): Promise<Sheet[]> {
  const [{ unzipSync }, { default: readWorkbook }] = await Promise.all([
    import("fflate"),
    import("read-excel-file/universal"),
  ]);
  try {
    // The archive's index gives each part's size before it is unpacked.
    let unpacked = 0;
    const parts = unzipSync(bytes, {
      filter({ name, originalSize }) {
        unpacked += originalSize;
        checkBytes(unpacked, maxBytes);
        return name.includes("worksheets/");
      },
    });
    for (const xml of Object.values(parts)) {
      checkLimit(
        "cells in a sheet's used range",
        extentOf(new TextDecoder().decode(xml)),
        maxBytes / 8,
        "Delete stray cells far from the data, or save it as CSV.",
      );
    }
    return await readWorkbook(bytes.buffer);
  } catch (cause) {
    if (cause instanceof TcsurvError) throw cause;
    throw new TcsurvError(
      "bad-file",
      "This is a zip archive but not a readable .xlsx workbook. Unpack it, or save the data as CSV.",
      { cause },
    );
  }
}

export async function readSheet(
  source: AsyncIterable<Uint8Array>,
  wanted: string | number | undefined,
  maxBytes: number,
  warnings: Warning[],
): Promise<Line[]> {
  const bytes = joinBytes((await peek(source, maxBytes + 1)).head);
  checkBytes(bytes.length, maxBytes);
  const sheets = await openWorkbook(bytes, maxBytes);
  const filled = sheets.filter(({ data }) => data.length > 0);
  const namesOf = (some: Sheet[]): string =>
    listed(
      some.map(({ sheet }) => quoted(sheet)),
      20,
    );
  const chosen =
    wanted === undefined
      ? (filled[0] ?? sheets[0])
      : (sheets.find(({ sheet }) => keyOf(sheet) === keyOf(wanted)) ?? sheets[Number(wanted) - 1]);
  if (!chosen)
    throw new TcsurvError(
      "bad-option",
      `There is no sheet ${quoted(String(wanted))}. Set \`sheet\` to one of ${namesOf(sheets)}.`,
    );
  if (wanted === undefined && filled.length > 1) {
    warnings.push({
      code: "other-sheets",
      message: `The sheet ${quoted(chosen.sheet)} was read. Set \`sheet\` for ${namesOf(filled.slice(1))}.`,
    });
  }
  return chosen.data.map((cells, row) => ({ cells: Array.from(cells, toCell), place: row + 1 }));
}
