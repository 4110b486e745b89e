// What the controls hold, and the options that it stands for.
import { conditionOf, readDuration } from "@tcsurv/dataset/internal";
import type { Remedy } from "tcsurv/browser";
import { type Control, type Controls, settingOf } from "./controls.ts";
import { type Notation, typedList, typedNumber, typedPeriod, typedPeriods } from "./typed.ts";

/** Text is as it was typed or chosen. A value that came from tcsurv keeps its type. */
export type Settings = Readonly<Record<string, unknown>>;

/** One part of `where`. */
export interface Condition {
  readonly column: string;
  readonly comparison: string;
  readonly value: unknown;
}

export const isBlank = (value: unknown): boolean =>
  value === undefined ||
  value === null ||
  value === false ||
  (typeof value === "string" && value.trim() === "" && value !== "\t") ||
  (Array.isArray(value) && value.length === 0);

export const listIn = <Item = string>(value: unknown): Item[] =>
  isBlank(value) ? [] : ([value].flat() as Item[]);

export const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

function conditionsIn(where: object): Condition[] {
  return Object.entries(where).flatMap(([key, values]) => {
    const { name, comparison } = conditionOf(key);
    return [values].flat().map((value) => ({ column: name, comparison, value }));
  });
}

function whereOf(conditions: readonly Condition[]): object | undefined {
  const values = new Map<string, unknown[]>();
  for (const { column, comparison, value } of conditions) {
    const key = comparison === "=" ? column : column + comparison;
    if (column) values.set(key, [...(values.get(key) ?? []), value]);
  }
  const pairs = Array.from(values, ([key, list]) => [key, list.length === 1 ? list[0] : list]);
  return pairs.length > 0 ? Object.fromEntries(pairs) : undefined;
}

function optionOf({ kind, label }: Control, value: unknown, notation: Notation): unknown {
  if (isBlank(value)) return undefined;
  if (kind === "conditions") return whereOf(listIn<Condition>(value));
  if (typeof value !== "string") return kind === "periods" ? listIn(value) : value;
  if (kind === "number") return typedNumber(label, value, notation.mark);
  if (kind === "period") return typedPeriod(label, value, notation);
  if (kind === "periods") return typedPeriods(label, value, notation);
  if (kind === "columnOrValue" && readDuration(value) && !notation.columns?.includes(value))
    return typedPeriod(label, value, notation);
  return kind === "dates" ? typedList(value) : value;
}

/** The options that some controls give. It throws for text that cannot be read. */
export function optionsOf(
  controls: Controls,
  settings: Settings,
  notation: Notation,
): Record<string, unknown> {
  const pairs = Object.entries(controls).map(([option, control]) => [
    option,
    optionOf(control, settings[settingOf(option, controls)], notation),
  ]);
  return Object.fromEntries(pairs.filter(([, value]) => value !== undefined));
}

/**
 * The settings that follow a remedy, with null where the user must still give a value. Its lists add to what is there,
 * or else to the `inherited` options, which a list of one's own would replace.
 */
export function changesFor(
  remedy: Remedy,
  controls: Controls,
  settings: Settings,
  inherited: object = {},
): Settings {
  const asItems = (option: string, value: unknown): unknown[] =>
    option === "where" && value ? conditionsIn(value) : listIn(value);
  const pairs = Object.entries(remedy).map(([option, value]) => {
    const setting = settingOf(option, controls);
    if (option === "eventValue" && value !== null) return [setting, [value].flat().map(String)];
    if (typeof value !== "object" || value === null) return [setting, value];
    const present = isBlank(settings[setting])
      ? asItems(option, (inherited as Settings)[option])
      : listIn<unknown>(settings[setting]);
    const added = asItems(option, value).filter((item) => !present.some((other) => isSame(item, other)));
    return [setting, [...present, ...added]];
  });
  return Object.fromEntries(pairs);
}
