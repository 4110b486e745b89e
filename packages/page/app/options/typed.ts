// What a person has typed, read once into a value. Whatever could mean two things is refused.
import { TcsurvError } from "@tcsurv/core";
import { quoted, withoutNoise } from "@tcsurv/core/support";
import { type DecimalMark, isNameOf, readBothWays, readDuration, secondsIn } from "@tcsurv/dataset/internal";

/** How numbers and periods are written. */
export interface Notation {
  readonly mark: DecimalMark;
  readonly unit?: string;
  /** Whether times are whole numbers of the unit, so that a part of one holds no events. */
  readonly isWhole?: boolean;
  /** Those of the file, whose names are never read as periods. */
  readonly columns?: readonly string[];
}

function refuse(label: string, text: string, advice: string): never {
  throw new TcsurvError("bad-value", `“${label}” has ${quoted(text)}. ${advice}`);
}

export const written = (value: number, mark: DecimalMark): string => String(value).replace(".", mark);

/** Either decimal mark will do. Only the usual one can come before three digits, since the other may group thousands. */
export function typedNumber(label: string, text: string, mark: DecimalMark): number {
  const readings = readBothWays(1, () => text);
  const values = [...new Set([readings["."][0], readings[","][0]].filter(Number.isFinite))];
  if (values.length === 0) refuse(label, text, "A number was expected.");
  if (values.length === 1) return values[0];
  if (text.includes(mark)) return readings[mark][0];
  const choices = values.map((value) => written(value, mark));
  return refuse(label, text, `Write it as ${choices.join(" or as ")}.`);
}

const secondsInYear = 365.25 * 86_400;
const seconds = Object.entries({ ...secondsIn, months: secondsInYear / 12, years: secondsInYear });
const secondsOf = (name: string): number | undefined => seconds.find(([unit]) => isNameOf(unit, name))?.[1];

/** Months and years vary in length, so 30 days are meant as one month, and 365 as twelve. */
function byCalendar(period: number, unitSeconds: number): number {
  const whole = Math.round(period);
  const leeway = Math.min(0.02 * whole, secondsInYear / 60 / unitSeconds);
  return unitSeconds >= secondsInYear / 12 && Math.abs(period - whole) <= leeway ? whole : period;
}

/** A number in the unit, or one with its own, such as "6 weeks". */
export function typedPeriod(label: string, text: string, { mark, unit, isWhole }: Notation): number {
  const [, amount, word] = /^(.*\d)\s*(\p{L}.*)$/u.exec(text.trim()) ?? [];
  if (word === undefined || /^e[+-]?\d+$/i.test(word)) return typedNumber(label, text, mark);
  if (unit === undefined)
    refuse(label, text, "The unit of the file's times is not known, so give the number alone.");
  const value = typedNumber(label, amount, mark);
  if ([word, `${word}s`].some((name) => name.toLowerCase() === unit.toLowerCase())) return value;
  const from = secondsOf(readDuration(`1 ${word}`)?.unit ?? "");
  const to = secondsOf(unit);
  if (!from || !to) refuse(label, text, `Give it in ${unit}.`);
  const exact = withoutNoise((value * from) / to);
  if (from >= to) return exact;
  const period = from < secondsInYear / 12 ? byCalendar(exact, to) : exact;
  if (isWhole && !Number.isInteger(period))
    refuse(
      label,
      text,
      `Times are counted in whole ${unit}, so give a whole number of them, such as ${Math.ceil(period)}.`,
    );
  return period;
}

/** Items that are set apart by semicolons, or by a comma and a space. */
export function typedList(text: string): string[] {
  return text.split(/;|,(?!\d)/).flatMap((item) => item.trim() || []);
}

export function typedPeriods(label: string, text: string, notation: Notation): number[] {
  if (notation.mark === "." && /\d,\d/.test(text))
    refuse(label, text, "Put a space after each comma of a list, and write decimals with a point.");
  if (/\d\s+\d/.test(text)) refuse(label, text, "Put a semicolon between periods, and no space in a number.");
  // With a decimal comma, "30,90" is more likely two periods than one.
  for (const [, first, second] of text.matchAll(/([1-9]\d+),([1-9]\d+)/g))
    if (Number(second) > Number(first))
      refuse(label, text, `Write two periods as ${first}; ${second}, and one with fewer decimals.`);
  return typedList(text).map((item) => typedPeriod(label, item, notation));
}
