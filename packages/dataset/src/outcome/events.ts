import { type Remedy, TcsurvError, type Warning } from "@tcsurv/core";
import { listed, percent, quoted } from "@tcsurv/core/support";
import { flagOf, isMissingNumber, keyOf } from "../cells/cells.ts";
import { wordsOf } from "../cells/words.ts";
import { type Column, keysOf, matcherOf, refuseFormulaFaults, rowsWhere } from "../table/column.ts";
import type { ColumnTable } from "../table/table.ts";
import { type Events, labelOf, meaningsOf, yesOrNo } from "./event-codes.ts";
import { refuseEventCounts } from "./life-table.ts";
import type { OutcomeOptions } from "./options.ts";

/** A column's distinct codes, and how to speak of them. */
interface Coding {
  readonly name: string;
  readonly codes: readonly string[];
  shown(some: readonly string[]): string;
  /** The column and some codes as the file spells them, with a remedy for each. */
  about(some: readonly string[], remedyFor: (value: string) => Remedy): Omit<Warning, "code" | "message">;
}

export function readEvents(
  column: Column,
  given: OutcomeOptions,
  warnings: Warning[],
  beside?: { readonly table: ColumnTable; readonly ends: Float64Array },
): Events {
  refuseFormulaFaults(column);
  const keys = keysOf(column);
  // "none" names an outcome once the user says which one is the event; a dash or "unknown" never does.
  const isCode = (key: string | null): key is string =>
    key !== null && (key === "none" || !isMissingNumber(key));
  const all: Coding = {
    name: quoted(column.name),
    codes: [...new Set(keys)].filter(isCode).sort(),
    shown: (some) =>
      listed(some.map((code) => `${quoted(code)} (first on ${column.locate(keys.indexOf(code))})`)),
    about(some, remedyFor) {
      const values = some.slice(0, 20).map((code) => String(column.cell(keys.indexOf(code))).trim());
      return { columns: [column.name], values, remedies: values.map(remedyFor) };
    },
  };
  const options = {
    ...given,
    eventValue:
      given.eventValue === undefined ? undefined : rejoined([given.eventValue].flat().map(String), all.codes),
    competing: given.competing && rejoined(given.competing.map(String), all.codes),
  };
  const competing = competingCodes(all, options, warnings);
  const codes = all.codes.filter((code) => !competing.includes(code));
  const coding = { ...all, codes };
  const isCdisc =
    wordsOf(column.name).some((word) => word.endsWith("cnsr")) && codes.every((code) => /^\d+$/.test(code));
  if (options.eventValue === undefined && !isCdisc) refuseEventCounts(column, codes, beside?.table);
  let marks: boolean[];
  if (options.eventValue !== undefined)
    marks = asGiven(coding, [options.eventValue].flat().map(String), isCdisc, warnings);
  else marks = isCdisc ? asCdisc(coding, warnings) : byMeaning(coding);

  const meanings = new Map<string | null, number>(codes.map((code, k) => [code, Number(marks[k])]));
  for (const code of competing) meanings.set(code, 1);
  const tally = (isCounted: (key: string | null, row: number) => boolean): number =>
    rowsWhere(keys.length, (row) => isCounted(keys[row], row)).length / keys.length;
  const shares = {
    blank: tally((key) => !isCode(key)),
    blankWithTime: tally((key, row) => !isCode(key) && !Number.isNaN(beside?.ends[row])),
    censored: tally((key) => meanings.get(key) === 0),
  };
  const blank = meaningOfBlanks(coding, marks, shares, options, warnings);
  return {
    values: Float64Array.from(keys, (key) => meanings.get(key) ?? blank),
    competed: options.competing && Uint8Array.from(keys, (key) => Number(competing.includes(key as string))),
    isYesOrNo:
      options.eventValue === undefined &&
      !isCdisc &&
      codes.some((code) => yesOrNo(labelOf(code).text) !== undefined),
  };
}

/** On a command line, a code with a comma in it arrives in pieces. */
function rejoined(values: readonly string[], codes: readonly string[]): string[] {
  const pieces = (text: string): string => text.split(",").map(keyOf).join();
  for (let first = 0; first < values.length; first++) {
    for (let end = values.length; end > first + 1; end--) {
      const run = values.slice(first, end);
      const code = codes.find((one) => pieces(one) === pieces(run.join()));
      if (code && !run.every((value) => codes.includes(keyOf(value))))
        return [...values.slice(0, first), code, ...rejoined(values.slice(end), codes)];
    }
  }
  return [...values];
}

/** Whether a value that the user gave names a code. */
function namerFor(codes: readonly string[]): (value: string, code: string) => boolean {
  const areFlags = codes.every((code) => flagOf(code) !== undefined);
  return (value, code) => {
    const { number, text } = labelOf(code);
    const flag = flagOf(value.trim().toLowerCase());
    return [code, text, number ?? code].some(matcherOf([value])) || (areFlags && flag === flagOf(code));
  };
}

function competingCodes(
  { name, codes, shown }: Coding,
  options: OutcomeOptions,
  warnings: Warning[],
): string[] {
  const namesCode = namerFor(codes);
  const [wanted, own] = [options.competing, options.eventValue].map((given = []) =>
    [given].flat().map(String),
  );
  const competing = codes.filter((code) => wanted.some((value) => namesCode(value, code)));
  const both = competing.find((code) => own.some((value) => namesCode(value, code)));
  if (both !== undefined)
    throw new TcsurvError(
      "bad-option",
      `${quoted(both)} is in both \`eventValue\` and \`competing\`. Choose one.`,
    );
  for (const absent of wanted.filter((value) => !codes.some((code) => namesCode(value, code)))) {
    warnings.push({
      code: "competing-value",
      message: `Column ${name} never has the \`competing\` value ${quoted(absent)}. Its values are ${shown(codes.slice(0, 20))}.`,
    });
  }
  return competing;
}

function asGiven(
  coding: Coding,
  wanted: readonly string[],
  isCdisc: boolean,
  warnings: Warning[],
): boolean[] {
  const { name, codes, shown } = coding;
  const namesCode = namerFor(codes);
  const marks = codes.map((code) => wanted.some((value) => namesCode(value, code)));
  const absent = wanted.find((value) => !codes.some((code) => namesCode(value, code)));
  if (absent !== undefined) {
    const message = `Column ${name} never has the \`eventValue\` ${quoted(absent)}. Its values are ${shown(codes.slice(0, 20)) || "all missing"}.`;
    warnings.push({ code: "event-value", message });
  }
  const others = codes.filter((_, k) => !marks[k]);
  if (!isCdisc && new Set(others.map((code) => meaningsOf([code])[0] ?? code)).size > 1) {
    warnings.push(censoredCauses(coding, others));
  }
  return marks;
}

function censoredCauses({ name, about }: Coding, others: readonly string[]): Warning {
  return {
    code: "competing-events",
    ...about(others, (value) => ({ competing: [value] })),
    message: `In column ${name}, ${listed(others.map(quoted))} ${others.length > 1 ? "all count" : "counts"} as censoring. If any is another kind of event, this assumes that it says nothing about the chosen one beyond the features, and the bounds are for a world in which it does not occur. If it rules the chosen event out, as death does a relapse, list it in \`competing\`.`,
  };
}

function asCdisc({ name, codes }: Coding, warnings: Warning[]): boolean[] {
  warnings.push({
    code: "event-coding",
    message: `Column ${name} was read as CDISC defines it: 0 is the event, and any higher code is censoring. Set \`eventValue\` if it is otherwise.`,
  });
  return codes.map((code) => code === "0");
}

function byMeaning({ name, codes, shown, about }: Coding): boolean[] {
  const meanings = meaningsOf(codes);
  if (!meanings.includes(undefined)) return meanings.map((meaning) => meaning === 1);
  const examples = [
    ...codes.filter((_, k) => meanings[k] === undefined),
    ...codes.filter((_, k) => meanings[k] !== undefined),
  ];
  throw new TcsurvError(
    "ambiguous-event",
    `Column ${name} has ${shown(examples.slice(0, 7).sort())}, so it is not clear which rows had the event. Set \`eventValue\` to the value that marks it.`,
    about(codes, (eventValue) => ({ eventValue })),
  );
}

/** A column that says only how cases ended leaves every survivor blank, and those must not be left out. */
function meaningOfBlanks(
  coding: Coding,
  marks: readonly boolean[],
  shares: Record<"blank" | "blankWithTime" | "censored", number>,
  options: OutcomeOptions,
  warnings: Warning[],
): number {
  const { name, codes, about } = coding;
  if (codes.length === 0 || shares.blank < 0.02) return Number.NaN;
  // Where a code says "still running", a blank is unknown, unless there are far more blanks than that code.
  const meanings = meaningsOf(codes);
  const hasOwnCode = codes.some((_, k) => !marks[k] && meanings[k] === 0);
  if (hasOwnCode ? shares.blankWithTime < 3 * shares.censored : shares.blank < 0.25 * shares.censored)
    return Number.NaN;
  const seen = `Column ${name} ${marks.includes(false) ? "" : "marks only events, and "}is empty in ${percent(shares.blank, 0)} of rows.`;
  const { columns } = about([], () => ({}));
  if ((options.eventValue ?? options.studyEnd ?? options.lastSeen) === undefined) {
    const eventValue = codes.filter((_, k) => marks[k]);
    throw new TcsurvError(
      "ambiguous-event",
      `${seen} If those are censored, set \`eventValue\` to ${listed(eventValue.map(quoted))}; leaving them out would make the bounds too early.`,
      { ...about(codes, () => ({})), remedies: [{ eventValue }] },
    );
  }
  const message = `${seen} Those were taken as censored.`;
  const others = codes.filter((_, k) => !marks[k]);
  const unknown = `${columns?.[0]}!=`;
  warnings.push(
    shares.blank < shares.censored
      ? {
          code: "lopsided-gaps",
          columns,
          remedies: [{ where: { [unknown]: "" } }],
          message: `${message} If their outcome is unknown instead, that makes the bounds too late: leave them out with \`where\` ${quoted(unknown)}.`,
        }
      : { code: "event-coding", message },
    ...(others.length === 1 && !hasOwnCode ? [censoredCauses(coding, others)] : []),
  );
  return 0;
}
