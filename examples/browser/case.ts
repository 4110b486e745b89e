// One case, whose bound and explanation follow its values.
import type { FitSummary, Row } from "tcsurv/browser";
import { ask } from "./connection.ts";
import { byId, element, inPageWords, labelled } from "./dom.ts";

const numberField = (value: number): HTMLInputElement =>
  element("input", { type: "number", step: "any", value: String(value) });
const choiceField = (levels: readonly string[]): HTMLSelectElement =>
  element("select", {}, ...levels.map((level) => new Option(level, level)));

export function fillCase({ columns, outcome, groups, bounds, remainingLife }: FitSummary): void {
  const fields = columns.map((column): [string, HTMLElement] => [
    column.name,
    column.kind === "category" ? choiceField([...column.levels, ...column.pooled]) : numberField(column.fill),
  ]);
  if (outcome.groups && groups && !columns.some(({ name }) => name === outcome.groups))
    fields.push([outcome.groups, choiceField(groups.map(({ level }) => level))]);
  for (const [name, field] of fields) field.dataset.column = name;
  // With a delayed entry, 0 may lie before any case was seen.
  const usual = bounds.remaining ? Math.max(0, bounds.percentiles[50] - bounds.remaining[50]) : 0;
  const survived =
    remainingLife &&
    labelled("Has already lasted", numberField(Number(usual.toPrecision(3))), "case-survived");
  byId("case").replaceChildren(
    ...fields.map(([name, field], j) => labelled(name, field, `case-${j}`)),
    survived ?? "",
  );
}

const shown = (time: number): number => Number(time.toPrecision(6));

async function draw(): Promise<void> {
  const fields = [...byId("case").querySelectorAll<HTMLInputElement>("[data-column]")];
  const row: Row = Object.fromEntries(fields.map(({ dataset, value }) => [dataset.column, value || null]));
  const survived = byId("case-survived") ? byId("case-survived").valueAsNumber || 0 : undefined;
  const { lowerBound, remaining, upperBound, notes, ...plots } = await ask("showCase", {
    row,
    survived,
    width: byId("case").clientWidth,
  });
  byId("bound").textContent = [
    `Its lower bound is ${shown(lowerBound)}.`,
    survived && remaining !== undefined ? `That is ${shown(remaining)} more.` : "",
    upperBound === Infinity ? "Follow-up is too short for an upper bound." : "",
    upperBound !== undefined && upperBound < Infinity ? `Its upper bound is ${shown(upperBound)}.` : "",
  ]
    .join(" ")
    .trim();
  // That the case has no column of its entry is no news here.
  byId("notes").textContent = notes.filter((note) => !note.startsWith("there is no ")).join("; ");
  for (const id of ["curve", "why"] as const)
    Object.assign(byId(id), { src: `data:image/svg+xml,${encodeURIComponent(plots[id])}`, hidden: false });
}

let drawing: Promise<void> | undefined;
let isStale = false;

/** While one answer is on its way, further changes make only one more request. */
export function showCase(): Promise<void> {
  isStale = true;
  drawing ??= (async () => {
    while (isStale) {
      isStale = false;
      await draw().catch((error: Error) => {
        byId("bound").textContent = "";
        byId("notes").textContent = inPageWords(error.message);
        byId("curve").hidden = byId("why").hidden = true;
      });
    }
    drawing = undefined;
  })();
  return drawing;
}
