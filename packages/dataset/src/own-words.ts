import { TcsurvError } from "@tcsurv/core";
import { quoted } from "@tcsurv/core/support";
import { flagOf, keyOf } from "./cells/cells.ts";
import { isNameOf, unitNamedBy } from "./cells/durations.ts";
import { vocabulary, wordsOf } from "./cells/words.ts";
import type { OutcomeOptions } from "./outcome/options.ts";
import type { StudyData } from "./study/study.ts";

/** What the user calls things. Neither is ever made up. */
export interface OwnWords {
  /** The unit of time, as it was given or as the cells showed it. */
  readonly unit?: string;
  /** What the file calls the event, such as "relapse" or "wore out". */
  readonly eventName?: string;
}

export function ownWordsOf(study: StudyData): OwnWords {
  const { unit: shown, roles: options } = study.blueprint;
  if (shown && options.unit !== undefined && !isNameOf(shown, options.unit))
    throw new TcsurvError(
      "bad-option",
      `The file's cells give times in ${shown}, and \`unit\` only names a unit, so it cannot make them ${quoted(options.unit)}. Leave it out.`,
    );
  const unit = options.unit ?? shown;
  const eventName = eventNameOf(study);
  return { ...(unit && { unit }), ...(eventName && { eventName }) };
}

/** These say that something happened, and not what. */
const plainWords =
  vocabulary(`event events status state stat fustat outcome observed delta uncensored end ended stop exit
  complete completed exact time days last occurred happened result code cause reason type label target ereignis evento`);
/** These can stand beside the name of an event. */
const fillers = vocabulary("is has had was date dt at on flag ind indicator yn");

/** The word that marks the events, or else the name of a column in which they are a yes or a date. */
function eventNameOf({ table, data, blueprint: { roles: options } }: StudyData): string | undefined {
  if (!options.event) return undefined;
  const column = table.column(options.event);
  const marks = new Map<string, string>();
  for (let row = 0; row < table.length && marks.size < 3; row++) {
    if (!data.event[row]) continue;
    marks.set(keyOf(column.cell(row)), String(column.cell(row)).trim());
  }
  const isTelling = (name: string): boolean =>
    /^\p{L}[\p{L} '-]{2,29}$/u.test(name) &&
    !wordsOf(name).some((word) => plainWords.has(word) || /^(cens|cnsr|zens)/.test(word));
  const isYes = [...marks.keys()].every((key) => flagOf(key) === 1);
  if (isYes || options.censoredCount !== undefined || keyOf(options.event) === keyOf(options.end ?? "")) {
    const words = wordsOf(column.name).filter((word) => !fillers.has(word));
    const name =
      words.length === wordsOf(column.name).length ? column.name.replaceAll("_", " ") : words.join(" ");
    return isTelling(name) ? name : undefined;
  }
  // Codes come as in "1:DECEASED".
  const names = Array.from(marks.values(), (mark) => mark.replace(/^\d+\W+/, "").replaceAll("_", " "));
  const areWords = names.every((name) => isTelling(name) && flagOf(keyOf(name)) === undefined);
  return names.length < 3 && areWords ? names.join(" or ") : undefined;
}

/** Follows "12" or "to have": "died", 'had the event "relapse"' or "had the event". */
export function endedWords({ eventName }: OwnWords): string {
  if (eventName === undefined) return "had the event";
  const name = eventName.toLowerCase();
  if (/^(dead|death|deaths|deceased)$/.test(name)) return "died";
  return /^([a-z]+[a-df-z]ed|left|quit)( (out|up|down|off))?$/.test(name)
    ? name
    : `had the event ${quoted(eventName)}`;
}

/** A result that knows what its times count. */
export interface Timed extends OwnWords {
  readonly outcome: OutcomeOptions;
}

export const unitOf = ({ unit, outcome }: Timed): string | undefined =>
  outcome.unit ?? unit ?? unitNamedBy(outcome.time ?? "");

/** An amount, or a range of them, with any unit: "1 day", "3 to 7 months". */
export function inUnit(amount: string, timed: Timed): string {
  const unit = unitOf(timed);
  return unit ? `${amount} ${amount === "1" ? unit.replace(/(?<=\w{2}[^si])s$/, "") : unit}` : amount;
}
