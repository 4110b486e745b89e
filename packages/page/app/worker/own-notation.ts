// Writes results as their file was written, so that they open in the spreadsheet that made it.
import { type Cell, writtenCell } from "@tcsurv/dataset/internal";
import { csvOf, type OutputPart } from "tcsurv/internal";
import { written } from "../options/typed.ts";
import { markOf, type ReadFile } from "./files.ts";
import type { JobResult, Source } from "./protocol.ts";

const byteOrderMark = "\ufeff";
const previewRows = 5;

const sampledBytes = 2 ** 20;

/** Binary formats have a zero byte near their start. */
function isInCodePage(start: Uint8Array): boolean {
  return !start.includes(0) && new TextDecoder().decode(start, { stream: true }).includes("\ufffd");
}

/** Without a byte-order mark, a spreadsheet takes the text for its own code page. */
async function isForSpreadsheet({ delimiter }: ReadFile, { file }: Source): Promise<boolean> {
  const bytes = new Uint8Array(await file.content.slice(0, sampledBytes).arrayBuffer());
  const start = new TextDecoder("latin1").decode(bytes.subarray(0, 3));
  return delimiter === ";" || /^(PK|ï»¿|ÿþ)/.test(start) || isInCodePage(bytes);
}

const addedCells = (cells: OutputPart["added"][number]): readonly Cell[] =>
  typeof cells === "string" ? [] : cells;

function previewOf({ table, header, added }: OutputPart): string[][] {
  const rows = added
    .slice(0, previewRows)
    .map((cells, row) => [...table.columns.map((column) => writtenCell(column, row)), ...addedCells(cells)]);
  return [header, ...rows].map((cells) => cells.map(String));
}

export async function inOwnNotation(
  parts: Iterable<OutputPart>,
  file: ReadFile,
  source: Source,
): Promise<Pick<JobResult, "csv" | "preview">> {
  const delimiter = [";", "\t"].includes(file.delimiter) ? file.delimiter : ",";
  // A workbook's numbers have no notation, whatever its texts have.
  const mark = file.table.columns.some(({ original }) => original) ? "." : markOf(file, source);
  const inMark = (cell: Cell): Cell =>
    typeof cell === "number" && mark === "," ? written(cell, mark) : cell;
  const texts = (await isForSpreadsheet(file, source)) ? [byteOrderMark] : [];
  let preview: string[][] | undefined;
  for (const part of parts) {
    const own = { ...part, added: part.added.map((cells) => addedCells(cells).map(inMark)) };
    texts.push(csvOf(own, preview === undefined, delimiter));
    preview ??= previewOf(own);
  }
  return { csv: new Blob(texts), preview };
}
