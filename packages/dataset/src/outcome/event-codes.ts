import { flagOf } from "../cells/cells.ts";
import { vocabulary, wordsOf } from "../cells/words.ts";

const ended =
  vocabulary(`dead died death deceased event failed failure tot verstorben gestorben ereignis ausgefallen
  decede deces mort muerto fallecido morto obito deceduto overleden`);
const lasting = vocabulary(
  `alive living censored censor lebt lebend zensiert vivant censure vivo censurado censurato levend`,
);
const answers = new Map([
  ...["ja", "oui", "si", "sim"].map((word) => [word, 1] as const),
  ...["nein", "nee", "non", "nao"].map((word) => [word, 0] as const),
]);

/** 1 or 0 for yes or no. */
export function yesOrNo(text: string): number | undefined {
  return flagOf(text) ?? (/\d/.test(text) ? undefined : answers.get(wordsOf(text).join(" ")));
}

/** The parts of a code such as "1:deceased", "1 = dead" or "dead (1)". Any other is all text. */
export function labelOf(code: string): { number?: string; text: string } {
  const parts = (
    /^[[(]?(?<number>\d+)[\])]? ?[-:=._ ] ?(?<text>\p{L}.*)$/u.exec(code) ??
    /^(?<text>\p{L}.*?) ?[[(](?<number>\d+)[\])]$/u.exec(code)
  )?.groups;
  return parts ? { number: parts.number, text: parts.text } : { text: code };
}

function meaningOf(text: string): number | undefined {
  const word = /\d/.test(text) ? "" : wordsOf(text).join(" ");
  return yesOrNo(text) ?? (ended.has(word) ? 1 : lasting.has(word) ? 0 : undefined);
}

/** What any word of a longer label suggests, as "free" does in "disease free". */
function hintOf(text: string): number | undefined {
  const words = wordsOf(text);
  if (words.some((word) => lasting.has(word) || /^(no|not|active|ongoing)$|free$/.test(word))) return 0;
  return words.some((word) => ended.has(word)) ? 1 : undefined;
}

/** For each code, 1 if it marks the event, 0 for censoring, and undefined if that is not clear. */
export function meaningsOf(codes: readonly string[]): (number | undefined)[] {
  const labels = codes.map(labelOf);
  const meanings = labels.map(({ text }) => meaningOf(text));
  // Labels numbered 0 and 1 may be in any words, if some of those agree with the numbers and none disagrees.
  const hints = labels.map(({ text }, k) => meanings[k] ?? hintOf(text));
  const agrees = labels.every(
    ({ number }, k) => /^[01]$/.test(number ?? "") && (hints[k] ?? Number(number)) === Number(number),
  );
  return agrees && hints.some((hint) => hint !== undefined)
    ? labels.map(({ number }) => Number(number))
    : meanings;
}

export interface Events {
  /** 1 for an event of any kind, 0 for censoring, NaN where missing. */
  readonly values: Float64Array;
  /** With `competing`: 1 where the event was one of those. */
  readonly competed?: Uint8Array;
  /** Whether the codes only say yes and no, so that the column's name alone says to what. */
  readonly isYesOrNo: boolean;
}
