import { TcsurvError, type Warning } from "@tcsurv/core";
import { listed, quoted } from "@tcsurv/core/support";
import { type Batch, batchesOf, type Cell, checkColumnCount, toCell } from "@tcsurv/dataset/internal";
import { guessEncoding } from "./text/code-pages.ts";
import { decoderFor } from "./text/decoding.ts";

// SAS transport files, versions 5 and 8, as SAS's technical paper TS-140 lays them out: in records of 80 bytes.
const recordLength = 80;
const blank = 0x20;

interface Variable {
  readonly name: string;
  readonly isText: boolean;
  readonly offset: number;
  readonly length: number;
  readonly format: string;
}

const ascii = new TextDecoder("latin1");
const textAt = (bytes: Uint8Array, start: number, length: number): string =>
  ascii.decode(bytes.subarray(start, start + length)).replace(/[\0 ]+$/, "");

const damaged = (): TcsurvError =>
  new TcsurvError("bad-file", "This SAS transport file is damaged or cut short. Copy or export it again.");

/** Where the header records of each kind start. */
function headersOf(bytes: Uint8Array): Record<string, number[]> {
  const headers: Record<string, number[]> = { MEM: [], NAM: [], OBS: [] };
  for (let at = 0; at < bytes.length; at += recordLength) {
    if (bytes[at + 13] === 0x2a && textAt(bytes, at, 20) === "HEADER RECORD*******")
      headers[textAt(bytes, at + 20, 3)]?.push(at);
  }
  return headers;
}

function variablesOf(bytes: Uint8Array, member: number, header: number): Variable[] {
  const size = Number(textAt(bytes, member + 74, 4));
  const count = Number(textAt(bytes, header + 48, 10));
  const start = header + recordLength;
  if (!(size >= 136 && count > 0 && start + count * size <= bytes.length)) throw damaged();
  checkColumnCount(count);
  const hasLongNames = textAt(bytes, header + 20, 7) === "NAMSTV8";
  const view = new DataView(bytes.buffer, bytes.byteOffset);
  let next = 0;
  return Array.from({ length: count }, (_, k) => {
    const at = start + k * size;
    const isText = view.getUint16(at) === 2;
    const length = view.getUint16(at + 4);
    const offset = next;
    if (length < (isText ? 1 : 2) || (!isText && length > 8)) throw damaged();
    next += length;
    const name = (hasLongNames && textAt(bytes, at + 88, 32)) || textAt(bytes, at + 8, 8);
    return { name, isText, offset, length, format: textAt(bytes, at + 56, 8).toUpperCase() };
  });
}

/** IBM's floating point: a sign, a power of 16 and a fraction. A fraction of 0 after a mark is a missing value. */
function numberOf(bytes: Uint8Array): number {
  let fraction = 0;
  for (let k = bytes.length - 1; k > 0; k--) fraction = (fraction + bytes[k]) / 256;
  const exponent = bytes[0] & 0x7f;
  if (fraction === 0) return exponent === 0 ? 0 : Number.NaN;
  return (bytes[0] & 0x80 ? -fraction : fraction) * 16 ** (exponent - 64);
}

/** The milliseconds in one unit of a variable that is formatted as a date, or 0. */
function tickOf(format: string): number {
  if (
    /^(DATETIME|DATEAMPM|DTDATE|DTMONYY|DTWKDATX|DTYEAR|DTYYQC|MDYAMPM|EURDFDT|NLDATM|[BE]8601D[NTZ]|IS8601D[NTZ])/.test(
      format,
    )
  )
    return 1000;
  return /^(DATE|DDMMYY|MMDDYY|MMYY|YYMM|YYMON|YYQ|YYWEEK|YEAR|JUL|MONYY|MONNAME|DOWNAME|WEEK[UVW]|EURDF|MINGUO|NENGO|WEEKDAT|WORDDAT|NLDATE|([BE]|IS)8601DA)/.test(
    format,
  )
    ? 86_400_000
    : 0;
}

/** The last record is filled up with blanks, which can look like rows. */
function rowCount(data: Uint8Array, width: number): number {
  let rows = Math.floor(data.length / width);
  const isBlankFrom = (row: number): boolean => data.subarray(row * width).every((byte) => byte === blank);
  if (data.length % recordLength !== 0 || !isBlankFrom(rows)) throw damaged();
  while (rows > 0 && data.length - (rows - 1) * width < recordLength && isBlankFrom(rows - 1)) rows--;
  return rows;
}

export async function* readTransport(
  bytes: Uint8Array,
  encoding: string | undefined,
  warnings: Warning[],
): AsyncGenerator<Batch> {
  const { MEM: members, NAM: descriptions, OBS: observations } = headersOf(bytes);
  if (members.length > 1) {
    const names = members.map((at) => quoted(textAt(bytes, at + 2 * recordLength + 8, 8)));
    throw new TcsurvError("bad-file", `This file holds the data sets ${listed(names)}. Export just one.`);
  }
  if ([members, descriptions, observations].some(({ length }) => length !== 1)) throw damaged();
  const variables = variablesOf(bytes, members[0], descriptions[0]);
  const names = variables.map(({ name }) => name);
  const width = variables.reduce((total, { length }) => total + length, 0);
  const data = bytes.subarray(observations[0] + recordLength);
  const rows = rowCount(data, width);
  const bytesOf = (row: number, { offset, length }: Variable): Uint8Array =>
    data.subarray(row * width + offset, row * width + offset + length);

  // The file does not name its encoding.
  const accented: number[] = [];
  const texts = variables.filter(({ isText }) => isText);
  for (let row = 0; row < rows && accented.length < 100_000; row++) {
    for (const text of texts.map((variable) => bytesOf(row, variable)))
      if (text.some((byte) => byte > 127)) accented.push(...text, blank);
  }
  const decode = decoderFor(encoding ?? (await guessEncoding(Uint8Array.from(accented), true, warnings)));

  const readers = variables.map((variable): ((row: number) => Cell) => {
    if (variable.isText) return (row) => (decode(bytesOf(row, variable)) + decode()).trimEnd();
    const tick = tickOf(variable.format);
    return (row) => {
      const value = numberOf(bytesOf(row, variable));
      return toCell(tick ? new Date(Date.UTC(1960, 0, 1) + Math.round(tick * value)) : value);
    };
  });
  yield { names, rows: [], places: [], unit: "row" };
  yield* batchesOf(names, rows, 0, (row) => readers.map((read) => read(row)));
}
