import { type Cell, checkLimit } from "@tcsurv/dataset/internal";
import { isData } from "../header.ts";
import type { Line } from "../line.ts";
import type { Sheet } from "./sheet.ts";

/** A sheet as lines of one width, without the columns that hold nothing. */
export function linesOf({ rows, merged }: Sheet, mostCells: number): Line[] {
  const used = new Set<number>();
  for (const { columns } of rows) for (const column of columns) used.add(column);
  const indices = new Map([...used].sort((a, b) => a - b).map((column, index) => [column, index]));
  const check = (cells: number): void =>
    checkLimit(
      "cells in a sheet",
      cells,
      mostCells,
      "Delete stray cells around the data, or save it as CSV.",
    );
  check(rows.length * used.size);
  const emptyCells = (): Cell[] => new Array(used.size).fill("");

  const byPlace = new Map<number, Cell[]>();
  for (const { place, columns, cells } of rows) {
    const dense = byPlace.get(place) ?? emptyCells();
    columns.forEach((column, k) => {
      dense[indices.get(column) as number] = cells[k];
    });
    byPlace.set(place, dense);
  }

  let cellsSpanned = 0;
  for (const [first, last] of merged) {
    const own = indices.get(first.column) ?? -1;
    const value = byPlace.get(first.row)?.[own];
    if (value === undefined) continue;
    const lastRow = Math.min(last.row, rows[rows.length - 1].place);
    cellsSpanned += Math.max(0, lastRow - first.row + 1) * Math.max(1, last.column - first.column + 1);
    check(cellsSpanned);
    for (let place = first.row; place <= lastRow; place++) {
      const cells = byPlace.get(place);
      if (!cells) continue;
      cells[own] = value;
      // A title or a heading over several columns is not a value of each.
      if (last.column === first.column || !cells.some((cell, j) => j !== own && isData(cell))) continue;
      for (let column = first.column; column <= last.column; column++)
        cells[indices.get(column) ?? own] = value;
    }
  }

  const lines: Line[] = [];
  let next = rows[0]?.place ?? 1;
  for (const [place, cells] of byPlace) {
    // In a single column each empty row is a missing value. Elsewhere one stands for the whole gap.
    const gap = Math.min(place - next, used.size === 1 ? Infinity : 1);
    check(lines.length + gap);
    for (let k = 0; k < gap; k++) lines.push({ cells: emptyCells(), place: next + k });
    lines.push({ cells, place });
    next = place + 1;
  }
  return lines;
}
