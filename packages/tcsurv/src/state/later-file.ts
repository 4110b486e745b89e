import type { Warning } from "@tcsurv/core";
import { counted } from "@tcsurv/core/support";
import type { Encoding, OutcomeOptions } from "@tcsurv/dataset";
import {
  type Blueprint,
  type BlueprintSoFar,
  type ColumnTable,
  carriedOver,
  originColumnOf,
  withNotation,
} from "@tcsurv/dataset/internal";
import { hasUnnamedEntry, type ModelState } from "./state.ts";

/** A later file in the fit's notation, wherever its own cells leave that open, and the blueprint with the order of its dates. */
export function readAsAtFit(
  { encoding, grouping, blueprint }: Pick<ModelState, "encoding" | "grouping" | "blueprint">,
  file: ColumnTable,
  { survived, dateOrder }: { readonly survived?: unknown; readonly dateOrder?: OutcomeOptions["dateOrder"] },
  note?: (row: number, text: string) => void,
): { table: ColumnTable; blueprint: Blueprint } {
  const { end, entry, visit, lastSeen, lastWell, subject } = blueprint.roles;
  const own = [entry, visit, typeof survived === "string" ? survived : undefined];
  const trend = encoding.find((column) => column.kind !== "category" && column.dates);
  const origin = originColumnOf(blueprint);
  // A new case's bound depends on no date, and its dates are then left unread.
  const isTimed = survived !== undefined || (entry ?? subject) !== undefined;
  const columns = {
    numbers: [...encoding.map(({ name }) => name), grouping?.column, ...own],
    dates: [
      trend?.name,
      ...(isTimed && origin !== undefined ? [origin, end, lastSeen, lastWell, ...own] : []),
    ],
    dateOrder,
  };
  const usualOrder = blueprint.dateOrder ?? (trend?.kind === "category" ? undefined : trend?.dates?.order);
  const read = withNotation(file, { ...blueprint, dateOrder: usualOrder }, columns, note);
  return { table: read.table, blueprint: { ...blueprint, dateOrder: read.dateOrder } };
}

/** The same for a whole study, whose roles may be `named` again. What the fit's notation decided is said once. */
export function laterStudy(
  state: ModelState,
  file: ColumnTable,
  named: Partial<OutcomeOptions>,
  warnings: Warning[],
): { table: ColumnTable; blueprint: BlueprintSoFar } {
  const { roles } = state.blueprint;
  const notes: string[] = [];
  const { table, blueprint } = readAsAtFit(
    // The study's own `missing` is applied when it is read.
    { ...state, blueprint: { ...state.blueprint, roles: { ...roles, missing: undefined } } },
    file,
    { ...named, survived: roles.time ?? 0 },
    (_, text) => notes.push(text),
  );
  if (notes.length > 0)
    warnings.push({
      code: "read-as-at-fit",
      message: `Nothing in the file settles ${counted(notes.length, "cell")}. For one, ${notes[0]}.`,
    });
  const { dateOrder } = blueprint;
  const carried = carriedOver(state.blueprint, table, { ...named, dateOrder }, warnings);
  return { table, blueprint: { ...carried, entersAtStart: hasUnnamedEntry(state) } };
}

/** The model's features, as an option for reading a later file, which may lack the optional ones. */
export function featuresIn({ encoding }: ModelState, file: ColumnTable): { features: string[] } {
  return {
    features: encoding
      .filter(({ name, isOptional }) => !isOptional || file.has(name))
      .map(({ name }) => name),
  };
}

/** The encoding, with any dates among its columns in this order. */
export function withDateOrder(encoding: Encoding, order: OutcomeOptions["dateOrder"]): Encoding {
  return encoding.map((column) =>
    column.kind !== "category" && column.dates && order ? { ...column, dates: { order } } : column,
  );
}
