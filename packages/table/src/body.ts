import { TcsurvError, type Warning } from "@tcsurv/core";
import { counted } from "@tcsurv/core/support";
import {
  type Batch,
  type Cell,
  checkLimit,
  isFilled,
  isMissing,
  isTotalLabel,
  keyOf,
} from "@tcsurv/dataset/internal";
import { countFilled, isData, sampleRows } from "./header.ts";
import type { Line } from "./line.ts";
import { skippedWarnings } from "./skipped.ts";

/** Sorts the lines under a header into cases, empty lines, comments, and the notes and totals that follow the data. */
export class Body {
  private readonly names: readonly string[];
  private readonly unit: Batch["unit"];
  private readonly warnings: Warning[];
  private readonly width: number;
  /** Lines that are cases only if more cases follow them. */
  private held: Line[] = [];
  private blanks: Line[] = [];
  private hasSkippedBlanks = false;
  private firstComment: Line[] = [];
  private comments = 0;
  /** Once cases have begun with "total", or had a lone phrase, the last one may too. */
  private readonly seen = new Set<"total" | "note">();

  constructor(names: readonly string[], unit: Batch["unit"], warnings: Warning[]) {
    this.names = names;
    this.unit = unit;
    this.warnings = warnings;
    this.width = names.findLastIndex(Boolean) + 1;
  }

  take(lines: readonly Line[]): Batch {
    const kept: Line[] = [];
    for (const line of lines) {
      const { cells } = line;
      if (!cells.some(isFilled)) {
        if (this.names.length === 1 || this.blanks.length === 0) this.blanks.push(line);
        checkLimit("empty lines in a row", this.blanks.length, 100_000, "Remove them.");
      } else if (this.isComment(cells)) {
        if (this.comments++ === 0) this.firstComment = [line];
      } else if (this.held.length < sampleRows && this.kindOf(cells)) this.held.push(line);
      else this.keep(line, kept);
    }
    const { names, unit } = this;
    return { names, unit, rows: kept.map(({ cells }) => cells), places: kept.map(({ place }) => place) };
  }

  /** What was held back is not data after all. */
  finish(): void {
    const { held, unit } = this;
    const totals = held.filter(({ cells }) => this.kindOf(cells) === "total");
    const notes = held.filter((line) => !totals.includes(line));
    this.warnings.push(
      ...skippedWarnings(this.firstComment, unit, "of comments", this.comments),
      ...skippedWarnings(totals, unit, "of totals"),
      ...skippedWarnings(notes, unit, "below the data"),
    );
  }

  /** A row of the right width that starts with #12 or #N/A is data. */
  private isComment(cells: readonly Cell[]): boolean {
    const [first] = cells;
    if (this.unit !== "line" || this.width < 2 || typeof first !== "string" || first[0] !== "#") return false;
    return cells.length === 1 || (cells.length !== this.names.length && !isMissing(keyOf(first)));
  }

  private kindOf(cells: readonly Cell[]): "total" | "note" | undefined {
    if (this.width < 2) return undefined;
    const column = cells.findIndex(isFilled);
    const first = cells[column];
    const isSetOff = this.blanks.length > 0 || this.held.length > 0;
    if (isTotalLabel(first) && (isSetOff || !this.seen.has("total"))) return "total";
    if (cells.findLastIndex(isFilled) !== column) return undefined;
    if (column >= this.width) return "note";
    if (isData(first)) return undefined;
    const isPhrase = this.width > 2 && /\S[\s:]+\S/.test(String(first)) && !this.seen.has("note");
    return cells.length === 1 || isSetOff || isPhrase ? "note" : undefined;
  }

  private keep(line: Line, kept: Line[]): void {
    if (this.held.length > 0) {
      for (const earlier of this.held.splice(0)) {
        this.seen.add(countFilled(earlier.cells) > 1 ? "total" : "note");
        kept.push(this.validated(earlier));
      }
    }
    if (this.blanks.length > 0) {
      const [first] = this.blanks;
      // With one column, an empty line between others is a missing value.
      if (this.names.length === 1) for (const blank of this.blanks) kept.push(blank);
      else if (first.cells.length > 1 && !this.hasSkippedBlanks) {
        const message = `Rows with every cell empty were skipped, the first on ${this.unit} ${first.place}.`;
        this.warnings.push({ code: "skipped-lines", message });
        this.hasSkippedBlanks = true;
      }
      this.blanks = [];
    }
    kept.push(this.validated(line));
  }

  private validated(line: Line): Line {
    const { cells, place } = line;
    const { length } = this.names;
    if (cells.length >= this.width && !(cells.length > length && cells.slice(length).some(isFilled)))
      return line;
    throw new TcsurvError(
      "bad-file",
      `The header has ${counted(this.width, "column")}, but ${this.unit} ${place} has ${cells.length}. Put quotes around any cell that holds the delimiter, and keep the delimiters of empty cells. If the header is further down, set \`skip\`.`,
    );
  }
}
