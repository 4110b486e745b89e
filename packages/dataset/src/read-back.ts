import { range, sum } from "@tcsurv/core/numerics";
import { counted, listed, quoted, rounded, withCommas } from "@tcsurv/core/support";
import { keyOf } from "./cells/cells.ts";
import { looksNumeric } from "./cells/numbers.ts";
import type { Encoding } from "./features/encoding.ts";
import { competingColumns } from "./outcome/event-sources.ts";
import { endedWords, inUnit, type OwnWords, ownWordsOf, type Timed } from "./own-words.ts";
import { atRisk } from "./study/at-risk.ts";
import { casesIn, type StudyData } from "./study/study.ts";

/**
 * The study in words, so that its owner can see whether it was understood. The second paragraph, and no other, tells of
 * single rows: one of each kind.
 */
export function readBack(study: StudyData, encoding: Encoding): string[] {
  const { table, data, counts, subjects, blueprint } = study;
  const timed = { ...ownWordsOf(study), outcome: blueprint.roles };
  const { ended, running, lost } = atRisk(study);
  const byKind: [Ending, Int32Array][] = [
    ["event", ended.filter((row) => data.event[row])],
    ["competed", ended.filter((row) => !data.event[row])],
    ["running", running],
    ["lost", lost],
  ];
  // That none was censored is worth saying.
  const kinds = byKind.flatMap(([kind, rows]) =>
    rows.length > 0 || (kind === "running" && lost.length === 0)
      ? { kind, rows: [...rows], size: casesIn(study, rows) }
      : [],
  );
  const total = counted(sum(kinds.map(({ size }) => size)), subjects ? "subject" : "case");
  const fileRows =
    blueprint.layout.kind === "lifeTable"
      ? new Set(Array.from(range(table.length), table.columns[0].locate)).size
      : table.length;
  const inRows = subjects || counts ? ` in ${counted(fileRows, "row")}` : "";
  const tallies = kinds.map(
    ({ kind, rows, size }) =>
      `${size === 0 ? "none" : withCommas(size)} ${tallyWords(kind, timed, size, lost.length > 0)}${marksOf(study, rows, kind)}`,
  );
  const examples = kinds.flatMap(({ kind, rows: [row] }) =>
    row === undefined ? [] : exampleOf(study, row, kind, timed),
  );
  return [`${total}${inRows}: ${listed(tallies)}.`, examples.join(" "), ...knownAtStart(study, encoding)];
}

/** No check can find every column that is known only later, so the owner is shown them all. */
function knownAtStart({ subjects, data }: StudyData, encoding: Encoding): string[] {
  if (encoding.length === 0) return [];
  const when = subjects ? "at the start of each row" : data.entry ? "at entry" : "at the start";
  const names = encoding.map(({ name }) => quoted(name));
  return [`Taken to be known ${when}: ${listed(names, 40)}.`];
}

type Ending = "event" | "competed" | "running" | "lost";

function tallyWords(kind: Ending, words: OwnWords, cases: number, areSomeLost: boolean): string {
  const were = cases === 1 ? "was" : "were";
  return {
    event: endedWords(words),
    competed: "had a competing event",
    running: `${were} censored${areSomeLost ? " but still followed" : ""}`,
    lost: `${were} censored and no longer followed`,
  }[kind];
}

/** What these rows have in the event's column. */
function marksOf(
  { table, blueprint: { roles: options, layout } }: StudyData,
  rows: readonly number[],
  kind: Ending,
): string {
  if (options.event === "" || layout.kind === "lifeTable" || rows.length === 0) return "";
  const [competingColumn] = kind === "competed" ? competingColumns(table, options) : [];
  const column = competingColumn ?? table.column(options.event);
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
  { table, data, counts, subjects }: StudyData,
  row: number,
  kind: Ending,
  timed: Timed,
): string {
  const time = inUnit(rounded(data.time[row]), timed);
  const place = table.columns[0].locate(row);
  let who = place[0].toUpperCase() + place.slice(1);
  if (subjects) who = `The subject with its last row on ${place}`;
  else if (counts && counts[row] > 1) who = `Each of ${counted(counts[row], "case")} on ${place}`;
  const entry = !subjects && data.entry?.[row] ? ` entered at ${rounded(data.entry[row])} and` : "";
  const outcome = {
    event: `${endedWords(timed)} at`,
    competed: "had a competing event at",
    running: `had not ${endedWords(timed)} by`,
    lost: "was no longer followed after",
  }[kind];
  return `${who}${entry} ${outcome} ${time}.`;
}
