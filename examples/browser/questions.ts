// Turns doubts, and the errors that ask for a decision, into questions whose answers fill in the form.
import type { Warning } from "tcsurv/browser";
import { byId, element, inPageWords } from "./dom.ts";
import { featureBoxes, field, updateForm } from "./form.ts";
import type { ColumnSketch } from "./propose.ts";

/** `act` changes the form, and says whether that is enough to fit again. Without it, the answer changes nothing. */
type Answer = readonly [text: string, act?: () => boolean];
type Question = readonly [text: string, ...answers: Answer[]];

function set(values: Record<string, string>): () => boolean {
  return () => {
    for (const [name, value] of Object.entries(values)) field(name).value = value;
    return true;
  };
}

function append(name: string, value: string): () => boolean {
  return () => set({ [name]: [field(name).value, value].filter(Boolean).join(", ") })();
}

/** For an answer that the user must still type or choose. */
function goTo(name: string): () => boolean {
  return () => {
    if (field(name).closest("details")) byId<HTMLDetailsElement>("more").open = true;
    field(name).focus();
    return false;
  };
}

function exclude(name: string): () => boolean {
  return () => {
    for (const box of featureBoxes()) box.checked &&= box.value !== name;
    return true;
  };
}

function questionFor({ code, message }: Warning, columns: readonly ColumnSketch[]): Question | undefined {
  const quoted = Array.from(message.matchAll(/"(?:[^"\\]|\\.)*"/g), ([text]) => text);
  const sketchOf = (text?: string): ColumnSketch | undefined =>
    columns.find(({ name }) => JSON.stringify(name) === text);
  const { name = "", levels = [] } = quoted.map(sketchOf).find(Boolean) ?? {};
  const eachLevel = (act: (level: string) => () => boolean): Answer[] =>
    levels.map((level) => [level, act(level)]);
  const eventValues = field("eventValue")
    .value.split(",")
    .map((value) => value.trim());
  const placeholder = / has (\S+) in /.exec(message)?.[1] ?? "";
  const followUp: Answer[] = [
    ["Yes: I will say when follow-up stopped", goTo("studyEnd")],
    ["Yes: a column says when each was last seen", goTo("lastSeen")],
  ];
  switch (code) {
    case "ambiguous-event":
    case "event-direction":
      return [
        `Which value of “${name}” means that the event happened?`,
        ...eachLevel((eventValue) => set({ eventValue })),
      ];
    case "ambiguous-date":
      return message.includes("`dateOrder`")
        ? [
            "Which comes first in these dates?",
            ["The day", set({ dateOrder: "dmy" })],
            ["The month", set({ dateOrder: "mdy" })],
          ]
        : undefined;
    case "endpoints":
      return [
        `Which outcome in “${name}” do you want bounds for?`,
        ...eachLevel((whereValue) => set({ whereColumn: name, whereValue })),
      ];
    case "histories":
      return [
        `Are the rows with the same “${name}” one case's history?`,
        ["Yes, one history", set({ subject: name })],
        ["No"],
      ];
    case "repeated-cases":
      return name
        ? [
            `Do rows with the same “${name}” belong together?`,
            ["Yes, as two eyes of one patient do", set({ cluster: name })],
            ["Leave it"],
          ]
        : [
            "Are the repeated rows copies of one case?",
            ["Yes: I will name the case's column", goTo("cluster")],
            ["No"],
          ];
    case "counts":
      return [
        `Does “${name}” say how many cases each row stands for?`,
        ["Yes", set({ count: name, weights: "" })],
        ["No"],
      ];
    case "leak":
      return [
        `Is “${name}” known on the day that a case starts?`,
        ["No: leave it out", exclude(name)],
        ["Yes"],
      ];
    case "placeholder":
      return [
        `Is ${placeholder} in “${name}” a real time?`,
        ["No, it is a code", append("missing", placeholder)],
        ["Yes"],
      ];
    case "late-entry":
      return [
        "Were some cases first watched long after they began?",
        ["Yes: I will name the column of when", goTo("entry")],
        ["No"],
      ];
    case "study-end":
      return ["Did follow-up really stop then?", ["No: I will correct it", goTo("studyEnd")], ["Yes"]];
    case "competing-events":
      return [
        `Does one of these values of “${name}” rule the event out for good?`,
        ...eachLevel((level) => append("competing", level)).filter(([level]) => !eventValues.includes(level)),
        ["None does"],
      ];
    case "low-subgroup-coverage":
      return [
        `Should the promise hold for each “${name}” on its own?`,
        ["Yes", set({ groups: name })],
        ["No, only overall"],
      ];
    default:
      return message.includes("If they are still running")
        ? ["Are the cases with no end still running?", ...followUp]
        : undefined;
  }
}

/** True if there was anything to ask. */
export function askAbout(
  remarks: readonly Warning[],
  columns: readonly ColumnSketch[],
  refit: () => void,
): boolean {
  const cards = remarks.flatMap((remark) => {
    const [text, ...answers] = questionFor(remark, columns) ?? [];
    if (!text || answers.length === 0) return [];
    const card = element("fieldset", { className: "question" }, element("legend", {}, text));
    const answer = (act: Answer[1]) => (): void => {
      const isReady = act?.();
      if (isReady !== false) byId("fit").focus();
      card.remove();
      updateForm();
      if (isReady) refit();
    };
    card.append(
      element("p", { className: "hint" }, inPageWords(remark.message)),
      ...answers.map(([label, act]) =>
        element("button", { type: "button", className: "quiet", onclick: answer(act) }, label),
      ),
    );
    return card;
  });
  byId("questions").replaceChildren(...cards);
  cards[0]?.querySelector("button")?.focus();
  return cards.length > 0;
}
