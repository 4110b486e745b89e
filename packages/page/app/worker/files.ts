// Reads the files that the page holds.
import {
  type ColumnTable,
  type DecimalMark,
  decimalMarkIn,
  ifReadable,
  isMissing,
  keyOf,
  limits,
  looksLikeDate,
  proposedOutcome,
  readMonth,
  wholeFileShare,
} from "@tcsurv/dataset/internal";
import { collectReading, type Format, formatOf, sheetNames, startReading } from "@tcsurv/table/internal";
import { type ColumnSketch, plainError, type Sketch, type Source } from "./protocol.ts";

export interface ReadFile {
  readonly table: ColumnTable;
  /** Between the cells of a text file. */
  readonly delimiter: string;
}

const bytesOf = async (content: Blob): Promise<Uint8Array> => new Uint8Array(await content.arrayBuffer());

/** For rows that will be written again, `keepsOriginals` keeps their values as the file held them too. */
export async function readFile(
  { file, reading: options }: Source,
  keepsOriginals = false,
): Promise<ReadFile> {
  const reading = startReading(options, limits.bytes);
  const table = await collectReading([await bytesOf(file.content)], reading, keepsOriginals);
  return { table, delimiter: reading.notation.delimiter };
}

/** The mark that was chosen, or that the numbers show. Failing both, a file with semicolons is taken to have commas. */
export function markOf({ table, delimiter }: ReadFile, { reading }: Source): DecimalMark {
  const shown = ifReadable(() => decimalMarkIn(table, table.names.filter(Boolean)));
  return reading.decimal ?? shown ?? (delimiter === ";" ? "," : ".");
}

let last: { readonly key: string; readonly file: ReadFile } | undefined;

/** The last table is kept, since it is read back after every change to the form. */
async function fileIn(source: Source): Promise<ReadFile> {
  const key = JSON.stringify([source.file.id, source.reading]);
  if (last?.key !== key) last = { key, file: await readFile(source) };
  return last.file;
}

export const tableIn = async (source: Source): Promise<ColumnTable> => (await fileIn(source)).table;

const previewRows = 5;
const mostLevels = 30;

function sketchColumn({ name, length, cell }: ColumnTable["columns"][number]): ColumnSketch {
  const levels = new Map<string, string>();
  for (let row = 0; row < length && levels.size <= mostLevels; row++) {
    const key = keyOf(cell(row));
    if (!isMissing(key) && !levels.has(key)) levels.set(key, String(cell(row)).trim());
  }
  const [first = ""] = levels.values();
  return {
    name,
    firstCells: Array.from({ length: Math.min(previewRows, length) }, (_, row) => String(cell(row))),
    levels: levels.size <= mostLevels ? [...levels.values()] : undefined,
    unit: looksLikeDate(first) ? "days" : readMonth(first) > 0 ? "months" : undefined,
  };
}

async function formatIn(content: Blob): Promise<Format | undefined> {
  const start = await bytesOf(content.slice(0, 1024));
  return ifReadable(() => formatOf(start));
}

export async function sketchOf(source: Source): Promise<Sketch> {
  const { content } = source.file;
  const format = await formatIn(content);
  const sheets =
    format === "workbook" ? sheetNames(await bytesOf(content), limits.bytes * wholeFileShare) : [];
  try {
    const file = await fileIn(source);
    const { table } = file;
    const columns = table.columns.filter(({ name }) => name).map(sketchColumn);
    const [proposal] = proposedOutcome(table);
    return {
      format,
      sheets,
      rows: table.length,
      mark: markOf(file, source),
      columns,
      warnings: table.warnings,
      proposal,
    };
  } catch (error) {
    return { format, sheets, rows: 0, columns: [], warnings: [], error: plainError(error) };
  }
}
