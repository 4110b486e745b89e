// The form whose fields are named for the options of `fit`.
import { type Role, roleList } from "@tcsurv/dataset/internal";
import type { FitOptions } from "tcsurv/browser";
import { byId, choicesOf, element } from "./dom.ts";
import type { Sketch } from "./worker.ts";

const form = byId<HTMLFormElement>("fit-form");
export const field = (name: string): HTMLInputElement =>
  document.querySelector(`form [name="${name}"]`) as HTMLInputElement;
/** In place of a column's name. */
export const startDate = "(the start date)";
export const featureBoxes = (): HTMLInputElement[] => [...byId("features").querySelectorAll("input")];
const columnFields = (): HTMLSelectElement[] => [
  ...form.querySelectorAll<HTMLSelectElement>("select[data-column]"),
];

function fieldFor(name: string, label: string, { takes, value }: Role): HTMLElement {
  const named = { id: name, name };
  if (takes === "switch")
    return element(
      "label",
      { className: "tick" },
      element("input", { ...named, type: "checkbox" }),
      ` ${label}`,
    );
  const isColumn = takes === "column" || takes === "columnOrValue";
  const kind =
    takes === "number"
      ? { type: "number", step: "any" }
      : { placeholder: value === "date" ? "2024-06-30" : "" };
  const control = isColumn ? element("select", named) : element("input", { ...named, ...kind });
  if (isColumn || takes === "list") control.dataset[isColumn ? "column" : "list"] = "";
  return element("div", {}, element("label", { htmlFor: name }, label), control);
}

// Every role that the page does not lay out itself gets a plain field, in its section.
for (const [name, role] of roleList.toReversed()) {
  if (role.label && !form.querySelector(`[name="${name}"], [data-option~="${name}"]`))
    form.querySelector(`[data-section="${role.section}"]`)?.prepend(fieldFor(name, role.label, role));
}

export function fillForm({ columns: names, proposal = {} }: Sketch): void {
  form.reset();
  for (const select of columnFields())
    select.replaceChildren(...choicesOf(select.required ? "Choose…" : "None", names));
  field("trend").firstChild?.after(new Option(startDate, startDate));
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
  field("event").required = !field("allEnded").checked;
  const taken = columnFields().flatMap(({ name, value, disabled }) =>
    disabled || name === "groups" ? [] : value,
  );
  for (const box of featureBoxes()) (box.parentElement as HTMLElement).hidden = taken.includes(box.value);
}

export const listOf = (text: string): string[] => text.split(",").flatMap((item) => item.trim() || []);

/** The controls of a form that have been filled in, by name. */
export function valuesOf({ elements }: HTMLFormElement): Record<string, unknown> {
  const entries = ([...elements] as HTMLInputElement[]).flatMap(
    ({ name, type, value, checked, disabled, dataset }): [string, unknown][] => {
      if (!name || !value?.trim() || disabled) return [];
      if (type === "checkbox") return checked ? [[name, true]] : [];
      if (type === "number") return [[name, Number(value)]];
      return [[name, "list" in dataset ? listOf(value) : value]];
    },
  );
  return Object.fromEntries(entries);
}

export const isFilledIn = (): boolean => form.checkValidity();

export function optionsOfForm(): FitOptions {
  const { clock, whereColumn, whereValue = "", event = "", trend, ...options } = valuesOf(form);
  return {
    ...options,
    event,
    trend: trend === startDate || trend,
    where: whereColumn ? { [String(whereColumn)]: whereValue } : undefined,
    exclude: featureBoxes().flatMap(({ checked, value }) => (checked ? [] : value)),
  } as FitOptions;
}
