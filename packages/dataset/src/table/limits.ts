import { TcsurvError } from "@tcsurv/core";
import { withCommas } from "@tcsurv/core/support";

export const limits = {
  /** Of a file that is held in memory, after decompression. Predictions stream, and have no such limit. */
  bytes: 1_000_000_000,
  rows: 5_000_000,
  columns: 10_000,
  levels: 1_000,
  cellLength: 100_000,
  lineLength: 2_000_000,
  /** Rows × encoded features. */
  values: 200_000_000,
} as const;

/** JSON and Excel files are parsed whole, which takes several times their size in memory. */
export const wholeFileShare = 0.2;

export function checkLimit(what: string, size: number, limit: number, remedy: string): void {
  if (size <= limit) return;
  throw new TcsurvError(
    "too-large",
    `There are more than ${withCommas(Math.floor(limit))} ${what}, which is the limit. ${remedy}`,
  );
}

const memoryRemedy =
  "Use CSV, keep only the rows and columns needed, or allow more memory (NODE_OPTIONS=--max-old-space-size=MB).";

export function checkBytes(size: number, limit: number): void {
  checkLimit("bytes of data", size, limit, memoryRemedy);
}

/** Even the shortest row takes memory, so a low limit on bytes limits rows too. */
export function checkRows(rows: number, maxBytes: number): void {
  checkLimit("rows", rows, limits.rows, "Fit on a random sample of them.");
  checkLimit("rows", rows, maxBytes / 100, memoryRemedy);
}

/** An empty cell takes memory too, and rows that each bring new names make very many. */
export function checkCells(cells: number, maxBytes: number): void {
  checkLimit("cells", cells, limits.values, "Keep only the rows and columns needed.");
  checkLimit("cells", cells, maxBytes / 4, memoryRemedy);
}
