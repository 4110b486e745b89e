import type { Cell } from "@tcsurv/dataset/internal";

/** A row as it stands in a sheet or a text file, before it is known to be a title, the header or data. */
export interface Line {
  readonly cells: Cell[];
  readonly place: number;
}
