import type { Warning, WarningCode } from "@tcsurv/core";
import { listed, quoted } from "@tcsurv/core/support";
import { keyOf } from "@tcsurv/dataset/internal";
import type { Evaluation } from "../results.ts";

// A report is passed on to people who may not see the file, so its warnings name no row and quote no cell.

/** These quote cells without saying on which line, so they are said afresh. `columns` is a phrase. */
const restated: Readonly<Partial<Record<WarningCode, (columns: string) => string>>> = {
  "competing-events": (columns) =>
    `Some codes in ${columns} were counted as censoring. If any is another kind of event, the bounds are for a world in which it does not occur. If it rules the chosen event out, as death does a relapse, list it in \`competing\`.`,
  "competing-value": (columns) => `A \`competing\` value never occurs in ${columns}.`,
  "event-value": (columns) => `An \`eventValue\` never occurs in ${columns}.`,
  "levels-pooled": (columns) => `The rare levels of ${columns} were pooled into one.`,
  "out-of-range": (columns) =>
    `Many rows lie outside the range that the model was fitted on, in ${columns}. Its promise may not hold for them.`,
  placeholder: (columns) =>
    `A value in ${columns} looks like a code, and taken as a time it makes the bounds too late. If it means unknown, list it in \`missing\`.`,
  "read-as-at-fit": () => "Some cells could be read in two ways, and were read as at the fit.",
  "small-groups": (columns) =>
    `For some groups of ${columns}, the rows support no promise of their own. They share one, or have none.`,
  "where-value": (columns) => `A value that \`where\` asks for never occurs in ${columns}.`,
};

/** The user's own text, in quotes, may hold a full stop. */
export const sentencesOf = (message: string): string[] =>
  message.match(/(?:"(?:[^"\\]|\\.)*"|.)+?(?:\.\s+|$)/gs) ?? [];

/** Messages say what they found, and after a colon or a comma on which lines, with any cells from there. */
function withoutPlaces(sentence: string): string {
  const ownWords = sentence.replace(/"(?:[^"\\]|\\.)*"/gs, (text) => "_".repeat(text.length));
  const place = ownWords.search(/\b(line|row) \d/i);
  if (place < 0) return sentence;
  const lead = ownWords.slice(0, place);
  const end = lead.lastIndexOf(lead.includes(": ") ? ": " : ", ");
  return end < 0 ? "" : `${sentence.slice(0, end)}. `;
}

/** What a report says for a warning. It is the message itself, unless that tells of single rows. */
export function unquoted({ code, message, columns = [] }: Warning): string {
  const restate = Object.hasOwn(restated, code) ? restated[code as WarningCode] : undefined;
  if (restate) return restate(columns.length > 0 ? listed(columns.map(quoted)) : "a column");
  const shortened = sentencesOf(message).map(withoutPlaces).join("");
  if (shortened === message) return message;
  return shortened.trim() || `There was a warning about single rows (${code}).`;
}

/** The name and the coverage of a smaller subgroup would tell of its single rows. */
export const fewestRowsShown = 5;

/** An evaluation that neither lists nor names such a subgroup, unless the model made it a promise of its own. */
export function withoutSmallSubgroups(evaluation: Evaluation): Evaluation {
  const { subgroups, warnings, outcome } = evaluation;
  const small = subgroups.filter(
    ({ column, rows }) => rows < fewestRowsShown && keyOf(column) !== keyOf(outcome.groups ?? ""),
  );
  const unnamed = (message: string): string =>
    small.reduce(
      (text, { column, level, name = level }) =>
        text.replaceAll(quoted(`${column}: ${name}`), "a very small subgroup"),
      message,
    );
  return {
    ...evaluation,
    subgroups: subgroups.filter((subgroup) => !small.includes(subgroup)),
    warnings: warnings.map((warning) => ({ ...warning, message: unnamed(warning.message) })),
  };
}

/** Such as ("status" is "well" or "moved abroad"). */
const eventCells = / \("(?:[^"\\]|\\.)*" is ((?:"(?:[^"\\]|\\.)*"|[^")])*)\)/g;
/** Any other cell may be a date or a remark that only one row has. */
const plainCodes = /^(\d|empty)( or (\d|empty))*$/;

/** A read-back without the event column's cells, or its second paragraph, which tells of one row of each kind. */
export const unquotedReading = (reading: readonly string[]): string[] => [
  ...reading
    .slice(0, 1)
    .map((tally) => tally.replace(eventCells, (whole, cells) => (plainCodes.test(cells) ? whole : ""))),
  ...reading.slice(2),
];
