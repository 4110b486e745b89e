import { type Cell, keyOf } from "./cells.ts";
import { wordsOf } from "./words.ts";

export type TimeUnit =
  | "nanoseconds"
  | "microseconds"
  | "milliseconds"
  | "seconds"
  | "minutes"
  | "hours"
  | "days"
  | "weeks"
  | "months"
  | "years";

const spellings = {
  seconds: "s sec secs second seconds sekunde sekunden seconde secondes segundo segundos",
  minutes: "min mins minute minutes minuten minuto minutos",
  hours: "h hr hrs hour hours std stunde stunden heure heures hora horas ore",
  days: "d day days tag tage tagen jour jours dia dias giorno giorni dag dagen",
  weeks: "w wk wks week weeks woche wochen semaine semaines semana semanas settimane weken",
  months: "mo mon mons mos month months monat monate monaten mois mes meses mese mesi maanden",
  years: "y yr yrs year years jahr jahre jahren an ans ano anos anno anni jaar",
};

const units = new Map(
  Object.entries(spellings).flatMap(([unit, words]) =>
    words.split(" ").map((word) => [word, unit as TimeUnit] as const),
  ),
);

/** The unit that a column's name spells out, as "tenure_months" and "month" do. */
export function unitNamedBy(name: string): TimeUnit | undefined {
  const words = wordsOf(name);
  if (/^(hour|day|week|month)$/i.test(name)) return units.get(words[0]);
  const named = words.flatMap((word) => (word.length > 3 && word.endsWith("s") && units.get(word)) || []);
  return named.length === 1 ? named[0] : undefined;
}

/** Whether a user's name for a unit, such as "Tage", is one for this. */
export const isNameOf = (unit: string, name: string): boolean => (units.get(keyOf(name)) ?? name) === unit;

/** Months and years have no fixed length. */
export const secondsIn: Readonly<Partial<Record<TimeUnit, number>>> = {
  seconds: 1,
  minutes: 60,
  hours: 3600,
  days: 86_400,
  weeks: 604_800,
};

/** A length of time that names its unit. The amount is left as a cell, since its decimal mark is the column's. */
export interface Duration {
  readonly amount: Cell;
  readonly unit: TimeUnit;
}

const withUnit = /^([+-]?[\d.,]*\d) ?(\p{L}+)\.?$/u;
const withClock = /^(?:(-?\d+) days?,? )?\+?(\d+):([0-5]\d):([0-5]\d(?:\.\d+)?)$/;
const iso = /^p(?=.*\d)(?:(\d+)d)?(?:t(?:(\d+)h)?(?:(\d+)m)?(?:([\d.]+)s)?)?$/;

/** "246 days", "3,5 Jahre", pandas' "246 days 12:00:00", "36:30:00" or "P246DT12H". */
export function readDuration(cell: Cell): Duration | undefined {
  if (typeof cell === "number" || cell.length > 60) return undefined;
  const key = keyOf(cell);
  const clock = withClock.exec(key) ?? iso.exec(key);
  if (clock) {
    const [, days = key[0] === "p" ? 0 : undefined, hours = 0, minutes = 0, seconds = 0] = clock;
    const inHours = Number(hours) + Number(minutes) / 60 + Number(seconds) / 3600;
    return days === undefined
      ? { amount: inHours, unit: "hours" }
      : { amount: Number(days) + inHours / 24, unit: "days" };
  }
  const [, amount, word] = withUnit.exec(key) ?? [];
  const unit = word && units.get(wordsOf(word)[0]);
  return unit ? { amount, unit } : undefined;
}
