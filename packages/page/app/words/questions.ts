// Turns doubts and errors into questions, whose every answer the page can follow.
import { dismissalsOf, isDoubt } from "@tcsurv/core/support";
import { conditionWords } from "@tcsurv/dataset/internal";
import type { FitOptions, Remedy, Warning } from "tcsurv/browser";
import type { Controls } from "../options/controls.ts";
import { findingOf, inPageWords, optionsIn } from "./messages.ts";
import { phrasingOf } from "./phrasing.ts";

export interface Reply {
  readonly label: string;
  /** An empty one changes nothing: the remark is borne, and a doubt stays on record. */
  readonly remedy: Remedy;
}

export interface Question {
  /** The same for the same remark about one file, whatever figures it quotes. */
  readonly topic: string;
  /** An error that asks nothing has none. */
  readonly text?: string;
  readonly finding: string;
  readonly replies: readonly Reply[];
}

export const topicOf = ({ code, columns, values }: Warning): string =>
  JSON.stringify([code, columns, values]);

function plainName(remedy: Remedy, controls: Controls): string {
  const parts = Object.entries(remedy).map(([option, value]) => {
    const label = `“${controls[option].label}”`;
    if (value === null) return `change ${label}`;
    if (value === undefined) return `clear ${label}`;
    if (value === true) return `turn on ${label}`;
    if (option === "where")
      return `use only rows with ${conditionWords(value as NonNullable<FitOptions["where"]>).join(" and ")}`;
    return Array.isArray(value) ? `add ${value.join(", ")} to ${label}` : `set ${label} to ${value}`;
  });
  const name = parts.join(", and ");
  return name[0].toUpperCase() + name.slice(1);
}

function remediesOf({ code, remedies = [] }: Warning, controls: Controls): Remedy[] {
  // Several of many words may mark the event, as when there are two causes of death.
  const isOneOfMany = code === "ambiguous-event" && remedies.length > 2;
  const offered = isOneOfMany ? [{ eventValue: null }] : remedies;
  return offered.filter((remedy) => Object.keys(remedy).every((option) => Object.hasOwn(controls, option)));
}

/** Failing a remedy, a way to each control that the message names. */
const waysToControls = ({ message }: Warning, controls: Controls): Remedy[] =>
  optionsIn(message)
    .filter((option) => Object.hasOwn(controls, option))
    .map((option) => ({ [option]: null }));

function questionFor(remark: Warning, controls: Controls): Question {
  const remedies = remediesOf(remark, controls);
  const phrasing = remedies.length > 0 || isDoubt(remark) ? phrasingOf(remark) : undefined;
  const isPhrased = phrasing !== undefined && remedies.length > 0;
  const replies = (remedies.length > 0 ? remedies : waysToControls(remark, controls)).map((remedy) => ({
    label: (isPhrased && phrasing.nameOf(remedy)) || plainName(remedy, controls),
    remedy,
  }));
  const dismissal = isDoubt(remark) ? { dismiss: dismissalsOf(remark) } : {};
  const canDecline = phrasing?.declined !== undefined && (!isDoubt(remark) || "dismiss" in controls);
  return {
    topic: topicOf(remark),
    text: phrasing?.text,
    finding: (isPhrased ? findingOf : inPageWords)(remark.message, controls),
    replies: canDecline ? [...replies, { label: phrasing.declined, remedy: dismissal }] : replies,
  };
}

export const questionOnError: (error: Warning, controls: Controls) => Question = questionFor;

export const hasRemedy = (warning: Warning, controls: Controls): boolean =>
  remediesOf(warning, controls).length > 0;

/** Unlike an error, a warning can be lived with. */
export function questionOnWarning(warning: Warning, controls: Controls): Question {
  const { text = "Is this as it should be?", replies, ...question } = questionFor(warning, controls);
  const canBeBorne = replies.some(({ remedy }) => Object.keys(remedy).length === 0);
  const bearing = { label: isDoubt(warning) ? "Go on, with this doubt" : "Leave it as it is", remedy: {} };
  return { ...question, text, replies: canBeBorne ? replies : [...replies, bearing] };
}
