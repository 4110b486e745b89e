import { type Cell, uncalculated } from "@tcsurv/dataset/internal";
import { cellOf, type Meaning } from "./number-formats.ts";
import { type Attributes, RichText, walkXml } from "./xml.ts";

/** What the workbook's other parts say about every sheet. */
export interface Context {
  readonly sharedTexts: readonly string[];
  readonly meanings: readonly Meaning[];
  readonly countsFrom1904: boolean;
  /** Its writer asks for all formulas to be calculated on opening, so may have stored 0 for each. */
  readonly isStale: boolean;
}

/** A row's filled cells alone, so that one far from the others costs nothing. Both count from 1. */
export interface SparseRow {
  readonly place: number;
  readonly columns: number[];
  readonly cells: Cell[];
}

export interface Position {
  readonly row: number;
  readonly column: number;
}

export interface Sheet {
  readonly rows: SparseRow[];
  readonly merged: [Position, Position][];
  /** The unit of each column that is formatted as durations. */
  readonly units: Map<number, Meaning>;
}

function positionOf(reference: string): Position {
  const [, letters = "", row] = /^\$?([A-Z]{1,3})\$?(\d*)$/.exec(reference.toUpperCase()) ?? [];
  let column = 0;
  for (const letter of letters) column = 26 * column + letter.charCodeAt(0) - 64;
  if (column === 0) throw new Error("A cell has no valid address.");
  return { row: Number(row), column };
}

export function parseSheet(xml: string, context: Context): Sheet {
  const sheet: Sheet = { rows: [], merged: [], units: new Map() };
  const inline = new RichText();
  let row: SparseRow = { place: 0, columns: [], cells: [] };
  let column = 0;
  let cell: Attributes = {};
  let stored = "";
  let isFormula = false;
  const zeroFormulas: [SparseRow, number][] = [];
  let hasCalculated = !context.isStale;

  const readValue = (): Cell => {
    const { t: type = "n", s: style = 0 } = cell;
    if (type === "inlineStr") return inline.take() || stored;
    if (stored === "") return isFormula && type !== "str" ? uncalculated : "";
    if (type === "s") return context.sharedTexts[Number(stored)] ?? fail("A cell's text is lost.");
    if (type === "b") return String(stored === "1" || stored === "true");
    if (type !== "n" || !Number.isFinite(Number(stored))) return stored;
    let meaning = context.meanings[Number(style)] ?? "number";
    if (meaning !== "number" && meaning !== "date") {
      // A column has one unit, however its later cells are shown.
      meaning = sheet.units.get(column) ?? meaning;
      sheet.units.set(column, meaning);
    }
    return cellOf(Number(stored), meaning, context.countsFrom1904);
  };

  walkXml(xml, {
    open(name, attributes) {
      if (name === "c") {
        cell = attributes();
        column = cell.r ? positionOf(cell.r).column : column + 1;
        stored = "";
        isFormula = false;
      } else if (name === "row") {
        row = { place: Number(attributes().r) || row.place + 1, columns: [], cells: [] };
        column = 0;
      } else if (name === "f") isFormula = true;
      else if (name === "mergeCell") {
        const [first, last = first] = String(attributes().ref).split(":").map(positionOf);
        sheet.merged.push([first, last]);
      }
    },
    close(name, text) {
      if (name === "v") stored = text;
      else if (name === "c") {
        const value = readValue();
        if (value === "") return;
        if (isFormula && stored !== "0") hasCalculated ||= stored !== "";
        else if (isFormula && !hasCalculated) zeroFormulas.push([row, row.cells.length]);
        row.columns.push(column);
        row.cells.push(value);
      } else if (name === "row" && row.cells.length > 0) sheet.rows.push(row);
      else inline.close(name, text);
    },
  });
  if (!hasCalculated) for (const [{ cells }, index] of zeroFormulas) cells[index] = uncalculated;
  sheet.rows.sort((a, b) => a.place - b.place);
  return sheet;
}

function fail(reason: string): never {
  throw new Error(reason);
}
