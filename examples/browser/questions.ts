// Turns doubts, and the errors that ask for a decision, into questions whose answers fill in the form.
import type { Remedy, Warning } from "tcsurv/browser";
import { byId, element, inPageWords } from "./dom.ts";
import { featureBoxes, field, updateForm } from "./form.ts";

/** What to ask, what to call each remedy, and the answer that changes nothing, if there is one. */
type Question = readonly [text: string, labelOf: (remedy: Remedy) => unknown, declined?: string];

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
      return [`Are the rows with the same “${name}” one case's history?`, () => "Yes, one history", "No"];
    case "repeated-cases":
      return name
        ? [
            `Do rows with the same “${name}” belong together?`,
            () => "Yes, as two eyes of one patient do",
            "Leave it",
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
        ({ competing }) =>
          competing ? "No: it is another way to end" : `No: leave ${columns.length > 1 ? "them" : "it"} out`,
        "Yes",
      ];
    case "placeholder":
      return [`Is ${value} in “${name}” a real time?`, () => "No, it is a code", "Yes"];
    case "late-entry":
      return [
        "Were some cases first watched long after they began?",
        () => "Yes: I will name the column of when",
        "No",
      ];
    case "study-end":
      return ["Did follow-up really stop then?", () => "No: I will correct it", "Yes"];
    case "competing-events":
      return [
        `Does one of these values of “${name}” rule the event out for good?`,
        ({ competing }) => competing,
        "None does",
      ];
    case "low-subgroup-coverage":
      return [`Should the promise hold for each “${name}” on its own?`, () => "Yes", "No, only overall"];
    default:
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

const canFollow = (remedy: Remedy): boolean =>
  Object.keys(remedy).every((option) => option === "exclude" || option === "where" || field(option));

/** Fills in the form. False if the user must still type or choose a value. */
function follow(remedy: Remedy): boolean {
  for (const [option, value] of Object.entries(remedy)) {
    if (option === "exclude")
      for (const box of featureBoxes()) box.checked &&= !(value as string[]).includes(box.value);
    else if (option === "where")
      [[field("whereColumn").value, field("whereValue").value]] = Object.entries(value as object);
    else if (Array.isArray(value))
      field(option).value = [field(option).value, ...value].filter((item) => item !== "").join(", ");
    else if (value !== null) field(option).value = String(value ?? "");
  }
  const open = Object.keys(remedy).find((option) => remedy[option] === null);
  if (open === undefined) return true;
  if (field(open).closest("details")) byId<HTMLDetailsElement>("more").open = true;
  field(open).focus();
  return false;
}

/** True if there was anything to ask. */
export function askAbout(remarks: readonly Warning[], refit: () => void): boolean {
  const cards = remarks.flatMap((remark) => {
    const question = questionFor(remark);
    const remedies = remark.remedies?.filter(canFollow) ?? [];
    if (!question || remedies.length === 0) return [];
    const [text, labelOf, declined] = question;
    const card = element("fieldset", { className: "question" }, element("legend", {}, text));
    const answer = (remedy?: Remedy) => (): void => {
      const isReady = remedy && follow(remedy);
      if (isReady !== false) byId("fit").focus();
      card.remove();
      updateForm();
      if (isReady) refit();
    };
    const button = (label: unknown, remedy?: Remedy): HTMLElement =>
      element("button", { type: "button", className: "quiet", onclick: answer(remedy) }, String(label));
    card.append(
      element("p", { className: "hint" }, inPageWords(remark.message)),
      ...remedies.map((remedy) => button(labelOf(remedy), remedy)),
      ...(declined ? [button(declined)] : []),
    );
    return card;
  });
  byId("questions").replaceChildren(...cards);
  cards[0]?.querySelector("button")?.focus();
  return cards.length > 0;
}
