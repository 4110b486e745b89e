// The form whose fields are named for the options of `fit`.
import type { FitOptions } from "tcsurv/browser";
import { byId, choicesOf, element } from "./dom.ts";
import type { Sketch } from "./worker.ts";

const form = byId<HTMLFormElement>("fit-form");
export const field = (name: string): HTMLInputElement => form.elements.namedItem(name) as HTMLInputElement;
export const featureBoxes = (): HTMLInputElement[] => [...byId("features").querySelectorAll("input")];
const columnFields = (): HTMLSelectElement[] => [
  ...form.querySelectorAll<HTMLSelectElement>("select[data-column]"),
];

export function fillForm({ columns: names, proposal = {} }: Sketch): void {
  form.reset();
  for (const select of columnFields())
    select.replaceChildren(...choicesOf(select.required ? "Choose…" : "None", names));
  for (const [role, name] of Object.entries(proposal)) field(role).value = String(name ?? "");
  field("clock").value = proposal.start ? "dates" : "length";
  byId("features").replaceChildren(
    element("legend", {}, "Columns that are known at the start, and may be used"),
    ...names.map((value) =>
      element("label", {}, element("input", { type: "checkbox", value, checked: true }), ` ${value}`),
    ),
  );
  byId<HTMLDetailsElement>("more").open = proposal.entry !== undefined;
  byId("proposed").hidden = !proposal.event;
  updateForm();
}

/** Shows the fields of one clock, and hides from the features the columns that have another role. */
export function updateForm(): void {
  for (const part of form.querySelectorAll<HTMLElement>("[data-clock]")) {
    part.hidden = part.dataset.clock !== field("clock").value;
    for (const input of part.querySelectorAll<HTMLInputElement>("select, input"))
      input.disabled = part.hidden;
  }
  const taken = columnFields().flatMap(({ name, value, disabled }) =>
    disabled || name === "groups" ? [] : value,
  );
  for (const box of featureBoxes()) (box.parentElement as HTMLElement).hidden = taken.includes(box.value);
}

export function optionsOfForm(): FitOptions {
  const given = [...new FormData(form)].filter(([, value]) => value !== "") as [string, string][];
  const {
    clock,
    coverage,
    interval,
    eventValue,
    competing,
    missing,
    whereColumn,
    whereValue = "",
    ...columns
  } = Object.fromEntries(given);
  const listOf = (text?: string): string[] | undefined => text?.split(",").map((item) => item.trim());
  return {
    ...columns,
    event: columns.event,
    eventValue: listOf(eventValue),
    competing: listOf(competing),
    missing: listOf(missing),
    where: whereColumn ? { [whereColumn]: whereValue } : undefined,
    interval: interval !== undefined,
    alpha: Number((1 - Number(coverage) / 100).toFixed(12)),
    exclude: featureBoxes().flatMap(({ checked, value }) => (checked ? [] : value)),
  };
}

form.addEventListener("change", updateForm);
