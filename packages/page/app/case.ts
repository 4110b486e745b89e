// One case, whose bound and explanation follow its values.

import { roundedDown, roundedTowards } from "@tcsurv/core/support";
import { inNaturalOrder, inUnit, spelledLevel } from "@tcsurv/dataset/internal";
import { lastingWords, namedGroups, promiseSentence } from "@tcsurv/report/internal";
import type { FitSummary, Prediction, Row } from "tcsurv/browser";
import { ask } from "./connection.ts";
import { byId, coalesced, element, labelled } from "./dom.ts";
import { inPageWords } from "./words.ts";

const numberField = (value: number): HTMLInputElement =>
  element("input", { type: "number", step: "any", value: String(value) });
const choiceField = (levels: readonly string[], chosen = levels[0]): HTMLSelectElement =>
  element("select", {}, ...levels.map((level) => new Option(level, level, false, level === chosen)));

function fieldFor(column: FitSummary["columns"][number]): HTMLElement {
  if (column.kind === "flag") return choiceField(["no", "yes"], column.fill ? "yes" : "no");
  if (column.kind === "category") {
    const levels = inNaturalOrder([...column.levels, ...column.pooled]).map((level) =>
      spelledLevel(column, level),
    );
    return choiceField(levels, spelledLevel(column, column.levels[0]));
  }
  if (!column.dates) return numberField(column.fill);
  return element("input", { type: "date", value: `${Math.floor(column.max)}-01-01` });
}

let summary: FitSummary;

export function fillCase(fitted: FitSummary): void {
  summary = fitted;
  const { columns, outcome, groups, bounds, remainingLife } = summary;
  byId("promise").textContent = promiseSentence(summary).replace(" below", " above");
  const fields = columns.map((column): [string, HTMLElement] => [column.name, fieldFor(column)]);
  if (outcome.groups && groups && !columns.some(({ name }) => name === outcome.groups))
    fields.push([outcome.groups, choiceField(namedGroups(summary).map(({ name }) => name))]);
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

function answerFor({ lowerBound, remaining = lowerBound, upperBound }: Prediction): string {
  const isRunning = remaining < lowerBound;
  if (remaining === 0) return `Nothing${isRunning ? " more" : ""} can be promised for this case.`;
  const inAll = isRunning ? `, to ${inUnit(roundedDown(lowerBound), summary)} in all` : "";
  const answer = `This case should ${lastingWords(summary, remaining, isRunning)}${inAll}.`;
  if (upperBound === undefined) return answer;
  return upperBound < Infinity
    ? `${answer} It should end by ${inUnit(String(roundedTowards(1, upperBound, 4)), summary)}.`
    : `${answer} Follow-up is too short for an upper bound.`;
}

async function draw(): Promise<void> {
  const fields = [...byId("case").querySelectorAll<HTMLInputElement>("[data-column]")];
  const row: Row = Object.fromEntries(fields.map(({ dataset, value }) => [dataset.column, value || null]));
  const survived = byId("case-survived") ? byId("case-survived").valueAsNumber || 0 : undefined;
  const { curve, why, ...prediction } = await ask("showCase", {
    row,
    survived,
    width: byId("case").clientWidth,
  });
  byId("bound").textContent = answerFor(prediction);
  // That the case has no column of its entry is no news here.
  byId("notes").textContent = prediction.notes.filter((note) => !note.startsWith("there is no ")).join("; ");
  for (const [id, plot] of Object.entries({ curve, why }))
    Object.assign(byId(id), { src: `data:image/svg+xml,${encodeURIComponent(plot)}`, hidden: false });
}

export const showCase: () => Promise<void> = coalesced(() =>
  draw().catch((error: Error) => {
    byId("bound").textContent = "";
    byId("notes").textContent = inPageWords(error.message);
    byId("curve").hidden = byId("why").hidden = true;
  }),
);
