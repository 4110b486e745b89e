// Turns doubts, and the errors that ask for a decision, into questions whose answers fill in the form.

import { dismissalsOf, isDoubt, percent } from "@tcsurv/core/support";
import type { Remedy, Warning } from "tcsurv/browser";
import { byId, element } from "./dom.ts";
import { featureBoxes, field, startDate, updateForm } from "./form.ts";
import { findingOf, inPageWords, labelOf } from "./words.ts";

/** What to ask, what to call each remedy, and the answer that says that all is well, if there is one. */
type Question = readonly [text: string, nameOf: (remedy: Remedy) => unknown, declined?: string];

function questionFor({
  code,
  columns = [],
  values: [value] = [],
  remedies = [],
}: Warning): Question | undefined {
  const [name] = columns;
  switch (code) {
    case "ambiguous-event":
    case "event-direction":
      return [`Which value of “${name}” means that the event happened?`, ({ eventValue }) => eventValue];
    case "ambiguous-date":
      if (name) return [`Does “${name}” hold a spreadsheet's numbers for dates?`, () => "Yes"];
      return [
        "Which comes first in these dates?",
        ({ dateOrder }) => (dateOrder === "dmy" ? "The day" : "The month"),
      ];
    case "endpoints":
      return [
        `Which outcome in “${name}” do you want bounds for?`,
        ({ where }) => Object.values(where as object),
      ];
    case "histories":
      return [
        `Are the rows with the same “${name}” one case's history?`,
        () => "Yes, one history",
        "No, separate cases",
      ];
    case "repeated-cases":
      return name
        ? [
            `Do rows with the same “${name}” belong together?`,
            () => "Yes, as two eyes of one patient do",
            "No",
          ]
        : [
            "Are the repeated rows copies of one case?",
            (remedy) =>
              "cluster" in remedy ? "Yes: I will name the case's column" : "No: a column counts them",
            "No",
          ];
    case "counts":
      return [`Does “${name}” say how many cases each row stands for?`, () => "Yes", "No"];
    case "leak":
      return [
        `${columns.length > 1 ? "Are" : "Is"} “${columns.join("”, “")}” known on the day that a case starts?`,
        ({ competing, entry }) => {
          if (entry) return `No: cases are here only if they lasted until “${entry}”`;
          return competing
            ? "No: it is another way to end"
            : `No: leave ${columns.length > 1 ? "them" : "it"} out`;
        },
        "Yes",
      ];
    case "placeholder":
      return [`Is ${value} in “${name}” a real time?`, () => "No, it is a code", "Yes"];
    case "late-entry":
      return [
        "Were some cases first watched long after they began?",
        ({ entry }) => (entry ? `Yes, from “${entry}”` : "Yes: I will name the column of when"),
        "No",
      ];
    case "study-end":
      return [
        "Did follow-up really stop then?",
        ({ asOf }) =>
          asOf === undefined ? "No: I will correct it" : "Yes: count later ends as still running",
        "Yes, but keep the later ends",
      ];
    case "competing-events":
      return [
        `Does one of these values of “${name}” rule the event out for good?`,
        ({ competing }) => competing,
        "None does",
      ];
    case "no-survivors":
      return ["Are no cases missing that are still running?", () => "None: every case has ended"];
    case "start-date":
      return [
        `What is to be done with “${name}”?`,
        ({ trend }) => (trend ? "Let it set a trend" : "Leave it out"),
      ];
    case "calendar-drift":
    case "safe-drift":
      return [
        "Will this change in the risk last?",
        ({ trend }) => (trend ? "Yes, carry the trend on" : "Yes, learn from the time since"),
        code === "safe-drift" ? "Keep the cautious bounds" : undefined,
      ];
    case "late-reporting":
      return [
        "Are the latest events yet to be recorded?",
        ({ asOf }) => `Yes: use the records up to ${asOf}`,
        "No, the gain is real",
      ];
    case "missing-early-events":
      return [
        "Are the cases that ended early missing?",
        ({ entry }) => `Yes: the records begin on ${entry}`,
        "No",
      ];
    case "unsupported-trend":
      return ["Is the trend to be carried on?", () => "No, leave it out", "Yes"];
    case "horizon":
      return ["Does follow-up stop at that age?", () => "Yes", "No"];
    case "rare-event":
      return [
        "Do you want earlier bounds that tell cases apart?",
        ({ alpha }) => `Yes, that ${percent(1 - Number(alpha))} reach`,
        "No",
      ];
    case "low-subgroup-coverage":
      return [
        "Should the promise hold for such cases on their own?",
        ({ groups }) => (groups ? `Yes, for each “${groups}”` : "Yes, hold each case to its own risk"),
        "No, only overall",
      ];
    default:
      if (remedies.some(({ dropBadRows }) => dropBadRows))
        return [
          "What is to be done with the rows whose times are impossible?",
          (remedy) => (remedy.dropBadRows ? "Leave them out" : plainQuestion[1](remedy)),
        ];
      if (!remedies.some((remedy) => "lastSeen" in remedy)) return undefined;
      return [
        "Are the cases with no end still running?",
        (remedy) =>
          "lastSeen" in remedy
            ? "Yes: a column says when each was last seen"
            : "Yes: I will say when follow-up stopped",
      ];
  }
}

/** For a doubt or an error that has no question of its own. */
const plainQuestion: Question = [
  "Is this as it should be?",
  (remedy) =>
    Object.entries(remedy)
      .map(([option, value]) =>
        value === null || typeof value === "object"
          ? `Fill in ${labelOf(option)}`
          : `Set ${labelOf(option)} to ${value}`,
      )
      .join(", and "),
];

const canFollow = (remedy: Remedy): boolean =>
  Object.keys(remedy).every((option) => option === "where" || field(option));

/** A list of columns also takes one value for all, such as the date of entry. */
function fillIn(control: HTMLInputElement, value: string): void {
  control.value = value;
  if (control.value === value || control.tagName !== "SELECT") return;
  control.append(new Option(value, value, true, true));
}

/** Fills in the form. False if the user must still type or choose a value. */
function follow(remedy: Remedy): boolean {
  for (const [option, value] of Object.entries(remedy)) {
    if (option === "exclude")
      for (const box of featureBoxes()) box.checked &&= !(value as string[]).includes(box.value);
    else if (option === "where")
      [[field("whereColumn").value, field("whereValue").value]] = Object.entries(value as object);
    else if (field(option).type === "checkbox") field(option).checked = value === true;
    else if (Array.isArray(value))
      field(option).value = [field(option).value, ...value].filter((item) => item !== "").join(", ");
    else if (value !== null) fillIn(field(option), value === true ? startDate : String(value ?? ""));
  }
  updateForm();
  const open = Object.keys(remedy).find((option) => remedy[option] === null);
  if (open === undefined) return true;
  field(open).closest("details")?.setAttribute("open", "");
  field(open).focus();
  return false;
}

/** The remarks that the user has chosen to live with. A doubt among them stays on record. */
const borne = new Set<string>();

/** `onAnswer` is told whenever an answer has changed the form. True if there was anything to ask. */
export function askAbout(remarks: readonly Warning[], onAnswer: () => void): boolean {
  const cards = remarks.flatMap((remark) => {
    const remedies = remark.remedies?.filter(canFollow) ?? [];
    if (borne.has(remark.message) || (remedies.length === 0 && !isDoubt(remark))) return [];
    const known = remedies.length > 0 ? questionFor(remark) : undefined;
    const [text, nameOf, declined] = known ?? plainQuestion;
    const card = element("fieldset", { className: "question" }, element("legend", {}, text));
    const button = (label: unknown, remedy?: Remedy): HTMLElement => {
      const onclick = (): void => {
        card.remove();
        if (!remedy) borne.add(remark.message);
        else if (!follow(remedy)) return;
        focusNext();
        if (remedy) onAnswer();
      };
      return element("button", { type: "button", className: "quiet", onclick }, String(label));
    };
    card.append(
      element("p", { className: "hint" }, (known ? findingOf : inPageWords)(remark.message)),
      ...remedies.map((remedy) => button(nameOf(remedy), remedy)),
      declined ? button(declined, isDoubt(remark) ? { dismiss: dismissalsOf(remark) } : undefined) : "",
      isDoubt(remark) ? button("Go on, with this doubt") : "",
    );
    return card;
  });
  const hadFocus = byId("questions").contains(document.activeElement);
  byId("questions").replaceChildren(...cards);
  if (hadFocus) focusNext();
  return cards.length > 0;
}

/** The first question that is open, or else the button that fits. */
export function focusNext(): void {
  (byId("questions").querySelector("button") ?? byId("fit")).focus();
}
