// The form for one case: the cells that a row of a file would need, and how long the case has lasted.
import { TcsurvError } from "@tcsurv/core";
import type { ColumnEncoding } from "@tcsurv/dataset";
import {
  type Cell,
  type DecimalMark,
  dateText,
  entryColumnOf,
  inNaturalOrder,
  isHistory,
  isValue,
  keyOf,
  originColumnOf,
  spelledLevel,
  tableOf,
  unitOf,
} from "@tcsurv/dataset/internal";
import type { TcsurvModel } from "tcsurv/browser";
import { stateOf } from "tcsurv/internal";
import { type Notation, typedNumber, typedPeriod, written } from "../options/typed.ts";

export interface CaseChoice {
  readonly label: string;
  readonly value: Cell | null;
}

export interface CaseField {
  readonly label: string;
  /** The column that it fills in, or else the option. */
  readonly name: string;
  readonly role: "feature" | "timing" | "option";
  readonly kind: "number" | "period" | "date" | "text" | "choice";
  readonly choices?: readonly CaseChoice[];
  /** As it would be typed, or the index of a choice. */
  readonly initial: string;
}

export interface CaseForm {
  readonly fields: readonly CaseField[];
  readonly notation: Notation;
}

/** What has been typed or chosen, by the field's index. */
export type CaseEntries = Readonly<Record<number, string>>;

export interface OneCase {
  readonly row: Readonly<Record<string, Cell | null>>;
  readonly survived?: number;
  /** The period ahead for its risk. */
  readonly within?: number;
}

const notKnown = { label: "Not known", value: null };
const missingGroup = "(missing)";

/** A level that is a number stays one, so that no decimal mark can change it. */
const levelChoice = (level: string, label: string): CaseChoice => ({
  label,
  value: String(Number(level)) === level ? Number(level) : label,
});

function choiceField(name: string, choices: readonly CaseChoice[], initial: number): CaseField {
  return { label: name, name, role: "feature", kind: "choice", choices, initial: String(initial) };
}

function featureField(column: ColumnEncoding, mark: DecimalMark): CaseField {
  const { name } = column;
  if (column.kind === "category") {
    const levels = inNaturalOrder([...column.levels, ...column.pooled]);
    const known = levels.map((level) => levelChoice(level, spelledLevel(column, level)));
    const other = { label: "Something else", value: "(something else)" };
    return choiceField(name, [...known, other, notKnown], levels.indexOf(column.levels[0]));
  }
  if (column.kind === "flag")
    return choiceField(
      name,
      [{ label: "no", value: 0 }, { label: "yes", value: 1 }, notKnown],
      column.fill ? 1 : 0,
    );
  const field = { label: name, name, role: "feature" } as const;
  if (column.dates) return { ...field, kind: "date", initial: `${Math.floor(column.max)}-01-01` };
  return { ...field, kind: "number", initial: written(Number(column.fill.toPrecision(10)), mark) };
}

/** A group is known by the file's own word for it, which for a flag need not be yes or no. */
function groupField(model: TcsurvModel): CaseField[] {
  const { grouping, encoding } = stateOf(model);
  if (!grouping) return [];
  const { groups = [] } = model.summary;
  const column = encoding.find(({ name }) => keyOf(name) === keyOf(grouping.column));
  const spelled = (level: string): string =>
    groups.find((group) => group.level === level)?.name ??
    (column?.kind === "category" ? spelledLevel(column, level) : level);
  // The last level then stands for those that are pooled.
  const own = grouping.pooled.length > 0 ? grouping.levels.slice(0, -1) : grouping.levels;
  const levels = inNaturalOrder([...own, ...grouping.pooled].filter((level) => level !== missingGroup));
  const choices = [...levels.map((level) => levelChoice(level, spelled(level))), notKnown];
  const usual = Math.max(0, levels.indexOf(grouping.levels[grouping.largest]));
  return [choiceField(column?.name ?? grouping.column, choices, usual)];
}

/** The entry, and the start wherever the entry or the season counts from it. */
function timingFields(model: TcsurvModel): CaseField[] {
  const { blueprint, entries, season } = stateOf(model);
  const { layout, calendar, unit } = blueprint;
  if (isHistory(layout) && !season) return [];
  const origin = originColumnOf(blueprint);
  const entry = entries && !isHistory(layout) ? entryColumnOf(blueprint) : undefined;
  const dateKind = unit === "days" ? "date" : unit === "months" ? "text" : "number";
  const fields: CaseField[] = [];
  if (origin !== undefined && (entry !== undefined || season)) {
    const initial = season && calendar ? dateText(calendar[1], unit) : "";
    fields.push({ label: `Start (${origin})`, name: origin, role: "timing", kind: dateKind, initial });
  }
  if (entry !== undefined && !isValue(tableOf([]), entry)) {
    const kind = origin === undefined ? "period" : dateKind;
    fields.push({ label: `Entry (${entry})`, name: entry, role: "timing", kind, initial: "" });
  }
  return fields;
}

function optionFields({ summary }: TcsurvModel, mark: DecimalMark): CaseField[] {
  const { bounds, remainingLife, scores, followUp } = summary;
  // With a delayed entry, 0 may lie before any case was seen.
  const lasted = bounds.remaining && Math.max(0, bounds.percentiles[50] - bounds.remaining[50]);
  const period = (name: string, label: string, time: number | undefined, digits: number): CaseField => {
    const initial = time === undefined ? "" : written(Number(time.toPrecision(digits)), mark);
    return { label, name, role: "option", kind: "period", initial };
  };
  return [
    ...(remainingLife ? [period("survived", "Time event-free so far", lasted, 3)] : []),
    period("within", "Risk within", (scores?.at ?? followUp) / 2, 1),
  ];
}

export function caseFormOf(model: TcsurvModel): CaseForm {
  const { encoding, blueprint, curves } = stateOf(model);
  const mark = blueprint.decimal ?? ".";
  const features = encoding.map((column) => featureField(column, mark));
  // A group takes its feature's place, and a start that sets a trend is asked for once.
  const columns = new Map([...features, ...groupField(model)].map((field) => [keyOf(field.name), field]));
  const timing = timingFields(model).filter(({ name }) => !columns.has(keyOf(name)));
  return {
    fields: [...columns.values(), ...timing, ...optionFields(model, mark)],
    notation: { mark, unit: unitOf(model.summary), isWhole: curves.times.every(Number.isInteger) },
  };
}

/** What was filled in for one model stays for the next, wherever it means the same. */
export function carriedEntries(entries: CaseEntries, from: CaseForm, to: CaseForm): CaseEntries {
  const meaningOf = ({ role, name, kind, choices }: CaseField, { mark, unit }: Notation): string =>
    JSON.stringify([role, name, kind, choices, mark, kind === "period" && unit]);
  const typed = new Map(from.fields.map((field, j) => [meaningOf(field, from.notation), entries[j]]));
  return Object.fromEntries(
    to.fields.flatMap((field, j) => {
      const text = typed.get(meaningOf(field, to.notation));
      return text === undefined ? [] : [[j, text]];
    }),
  );
}

function cellOf({ label, kind, choices = [] }: CaseField, text: string, notation: Notation): Cell | null {
  if (text.trim() === "") return null;
  if (kind === "choice") return choices[Number(text)].value;
  if (kind === "number") return typedNumber(label, text, notation.mark);
  if (kind !== "period") return text;
  const period = typedPeriod(label, text, notation);
  if (period < 0) throw new TcsurvError("bad-value", `“${label}” must be 0 or more.`);
  return period;
}

/** It throws for text that cannot be read. An empty feature is missing, and any other empty field is left out. */
export function caseOf({ fields, notation }: CaseForm, entries: CaseEntries): OneCase {
  const filled = fields.map((field, j) => ({
    ...field,
    value: cellOf(field, entries[j] ?? field.initial, notation),
  }));
  const [start, entry] = filled.filter(({ role }) => role === "timing");
  if (entry && entry.value !== null && start.value === null)
    throw new TcsurvError("bad-value", `“${entry.label}” counts from “${start.label}”. Fill that in too.`);
  const cells = filled.filter(
    ({ role, value }) => role === "feature" || (role === "timing" && value !== null),
  );
  const options = filled.filter(({ role, value }) => role === "option" && value !== null);
  return {
    row: Object.fromEntries(cells.map(({ name, value }) => [name, value])),
    ...Object.fromEntries(options.map(({ name, value }) => [name, value])),
  };
}
