import { gather, groupRows, range, sum } from "@tcsurv/core/numerics";
import { counted, listed, quoted, rounded } from "@tcsurv/core/support";
import { keyOf } from "./cells/cells.ts";
import { looksNumeric } from "./cells/numbers.ts";
import { competingColumns } from "./outcome/event-sources.ts";
import type { Outcomes } from "./outcome/outcomes.ts";
import { lastRowsOf } from "./outcome/spans.ts";
import { endedWords, inUnit, type OwnWords, ownWordsOf, type Timed } from "./own-words.ts";

/** The study in words, with a case of each kind from the file, so that its owner can see whether it was understood. */
export function readBack(outcomes: Outcomes): string[] {
  const { table, data, counts, histories, options } = outcomes;
  const timed = { ...ownWordsOf(outcomes), outcome: options };
  const cases = lastRowsOf(outcomes);
  const kindOf = (row: number): Ending =>
    data.event[row] ? "event" : data.competed?.[row] ? "competed" : "running";
  const byKind = groupRows(Array.from(cases, kindOf));
  const kinds = (["event", "competed", "running"] as const).flatMap((kind) => {
    const rows = (byKind.get(kind) ?? []).map((i) => cases[i]);
    const size = counts ? sum(gather(counts, rows)) : rows.length;
    return size > 0 || kind === "running" ? { kind, rows, size } : [];
  });
  const total = counted(sum(kinds.map(({ size }) => size)), histories ? "subject" : "case");
  const inRows =
    histories || counts
      ? ` in ${counted(options.censoredCount ? new Set(Array.from(range(table.length), table.columns[0].locate)).size : table.length, "row")}`
      : "";
  const tallies = kinds.map(({ kind, rows, size }) => {
    const ending =
      kind === "running" ? `${size === 1 ? "was" : "were"} still running` : endingWords(kind, timed);
    return `${size === 0 ? "none" : size.toLocaleString("en-US")} ${ending}${marksOf(outcomes, rows, kind)}`;
  });
  const examples = kinds.flatMap(({ kind, rows: [row] }) =>
    row === undefined ? [] : exampleOf(outcomes, row, kind, timed),
  );
  return [`${total}${inRows}: ${listed(tallies)}.`, examples.join(" ")];
}

type Ending = "event" | "competed" | "running";

const endingWords = (kind: Ending, words: OwnWords): string =>
  kind === "event" ? endedWords(words) : "had a competing event";

/** What these rows have in the event's column. */
function marksOf({ table, options }: Outcomes, rows: readonly number[], kind: Ending): string {
  if (options.event === "" || options.censoredCount !== undefined || rows.length === 0) return "";
  const [rival] = kind === "competed" ? competingColumns(table, options) : [];
  const column = rival ?? table.column(options.event);
  const cells = new Map(
    rows.slice(0, 1000).map((row) => [keyOf(column.cell(row)), String(column.cell(row)).trim()]),
  );
  if (cells.size > 4) return "";
  const values = Array.from(cells.values(), (cell) =>
    cell === "" ? "empty" : looksNumeric(cell) ? cell : quoted(cell),
  );
  return ` (${quoted(column.name)} is ${values.join(" or ")})`;
}

function exampleOf(
  { table, data, counts, options }: Outcomes,
  row: number,
  kind: Ending,
  timed: Timed,
): string {
  const time = inUnit(rounded(data.time[row]), timed);
  const place = table.columns[0].locate(row);
  let who = place[0].toUpperCase() + place.slice(1);
  if (options.subject !== undefined) who = `The subject that ends on ${place}`;
  else if (counts && counts[row] > 1) who = `Each of ${counted(counts[row], "case")} on ${place}`;
  const entry =
    options.subject === undefined && data.entry?.[row] ? ` entered at ${rounded(data.entry[row])} and` : "";
  return kind === "running"
    ? `${who}${entry} was still running at ${time}.`
    : `${who}${entry} ${endingWords(kind, timed)} at ${time}.`;
}
