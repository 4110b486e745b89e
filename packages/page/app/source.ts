import { counted } from "@tcsurv/core/support";
import type { ReadOptions } from "tcsurv/browser";
import { byId, element } from "./dom.ts";
import type { Sketch, Source } from "./worker.ts";

let lastId = 0;

export const sourceOf = (file: File, reading: ReadOptions = {}): Source => ({ id: ++lastId, file, reading });

export const sizeOf = ({ file }: Source, { rows, columns }: Sketch): string =>
  `${file.name}: ${counted(rows, "row")} and ${counted(columns.length, "column")}.`;

export function showPreview({ columns, firstRows }: Sketch): void {
  const line = (tag: "th" | "td", cells: readonly string[]): HTMLElement =>
    element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  byId("preview").replaceChildren(
    element("table", {}, line("th", columns), ...firstRows.map((cells) => line("td", cells))),
  );
  byId("preview").hidden = false;
}
