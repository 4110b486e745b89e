import { TcsurvError } from "@tcsurv/core";
import { quoted } from "@tcsurv/core/support";
import { type DecimalMark, type Readings, readBothWays } from "../cells/numbers.ts";
import type { Column } from "./column.ts";

/** Settles each column's decimal mark, and holds to it through all the batches of one file. */
export class Notation {
  /** Set by the reader once it is known. */
  delimiter = ",";
  private readonly given: DecimalMark | undefined;
  private readonly settled = new Map<string, DecimalMark>();

  constructor(given?: DecimalMark) {
    this.given = given;
  }

  /** The user's word comes first, then the column's own cells, then the other columns', then the `usual` mark, then custom. */
  markFor(
    column: Column,
    readings: Readings,
    others: readonly Column[],
    usual?: DecimalMark,
  ): { mark: DecimalMark; isAssumed?: boolean } {
    let mark = this.given ?? this.settled.get(column.name) ?? markShownBy(readings);
    if (!mark) {
      if (readings.ambiguousRow < 0 || !isMostlyNumbers(readings, ".")) return { mark: "." };
      mark = this.markOfFile(others);
    }
    if (!mark && usual) return { mark: usual, isAssumed: usual !== this.customaryMark(column, readings) };
    if (mark) this.settled.set(column.name, mark);
    return { mark: mark ?? this.customaryMark(column, readings) ?? refuseAmbiguous(column, readings) };
  }

  private markOfFile(columns: readonly Column[]): DecimalMark | undefined {
    const marks = new Set(
      columns.flatMap(({ length, cell }) => markShownBy(readBothWays(length, cell)) ?? []),
    );
    return marks.size === 1 ? [...marks][0] : undefined;
  }

  private customaryMark(
    column: Column,
    { ".": point, ",": comma, ambiguousRow }: Readings,
  ): DecimalMark | undefined {
    const text = String(column.cell(ambiguousRow));
    const hasWholeNumbers = point.some((value, row) => value === comma[row]);
    const isCommaFile = this.delimiter === ",";
    const isPlain = text.includes(".")
      ? isCommaFile || (this.delimiter !== ";" && !hasWholeNumbers)
      : isCommaFile && hasWholeNumbers;
    return isPlain ? "." : undefined;
  }
}

function refuseAmbiguous(column: Column, { ".": point, ",": comma, ambiguousRow }: Readings): never {
  const text = String(column.cell(ambiguousRow));
  throw new TcsurvError(
    "ambiguous-number",
    `Column ${quoted(column.name)} has ${quoted(text)} on ${column.locate(ambiguousRow)}, which could be ${point[ambiguousRow]} or ${comma[ambiguousRow]}. Set \`decimal\` to "." or ",".`,
    { columns: [column.name], values: [text], remedies: [{ decimal: "." }, { decimal: "," }] },
  );
}

function isMostlyNumbers(readings: Readings, mark: DecimalMark): boolean {
  const values = readings[mark];
  return (
    readings.isPresent.reduce(
      (lead, isPresent, row) => lead + isPresent * (Number.isNaN(values[row]) ? -1 : 1),
      0,
    ) >= 0
  );
}

function markShownBy(readings: Readings): DecimalMark | undefined {
  const { evidence } = readings;
  const mark = evidence[","] > evidence["."] ? "," : ".";
  return evidence[mark] > 0 && isMostlyNumbers(readings, mark) ? mark : undefined;
}
