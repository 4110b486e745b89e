// The page's controls, by the names of the options that they set. Forms, messages and inputs all come from here.
import { type Role, roleList } from "@tcsurv/dataset/internal";
import type { Format } from "@tcsurv/table/internal";

export interface Control {
  readonly label: string;
  readonly kind:
    | "choice"
    | "codes"
    | "column"
    | "columnOrValue"
    | "columns"
    | "conditions"
    | "dates"
    | "features"
    | "level"
    | "list"
    | "number"
    | "period"
    | "periods"
    | "sheet"
    | "switch"
    | "text"
    | "trend";
  /** Where its value is kept, if not under the option's name. */
  readonly setting?: string;
  readonly placeholder?: string;
  /** Labels by their values. */
  readonly choices?: Readonly<Record<string, string>>;
  /** Whether the values of the event's column are offered. */
  readonly suggestsCodes?: boolean;
  readonly section?: Role["section"];
}

export type Controls = Readonly<Record<string, Control>>;

export const settingOf = (option: string, controls: Controls): string => controls[option]?.setting ?? option;

export const only = (controls: Controls, names: readonly string[]): Controls =>
  Object.fromEntries(names.flatMap((name) => (controls[name] ? [[name, controls[name]]] : [])));

export const without = (controls: Controls, names: readonly string[]): Controls =>
  Object.fromEntries(Object.entries(controls).filter(([name]) => !names.includes(name)));

export const readingControls: Controls = {
  sheet: { label: "Sheet", kind: "sheet" },
  skip: { label: "Lines above the header", kind: "number" },
  delimiter: { label: "Between cells", kind: "text" },
  decimal: { label: "Decimal mark", kind: "choice", choices: { ".": "Point", ",": "Comma" } },
  encoding: { label: "Text encoding", kind: "text", placeholder: "such as windows-1250" },
};

const readingOptions: Record<Format, readonly string[]> = {
  text: ["skip", "delimiter", "decimal", "encoding"],
  workbook: ["sheet", "skip", "decimal"],
  transport: ["decimal", "encoding"],
  parquet: ["decimal"],
};

/** Those that apply to a file. */
export const readingControlsFor = (format: Format | undefined): Controls =>
  only(readingControls, format ? readingOptions[format] : []);

function controlFor({ label, takes, value, section }: Role): Control {
  const kind = takes === "number" && value === "time" ? "period" : takes;
  return {
    label: label ?? "",
    kind,
    section,
    ...(value === "date" && { placeholder: "such as 2024-06-30" }),
  };
}

const plainRoles: Controls = Object.fromEntries(
  roleList.flatMap(([name, role]) => (role.label ? [[name, controlFor(role)]] : [])),
);

/** They say how to read a study. */
export const roleControls: Controls = {
  ...plainRoles,
  eventValue: { ...plainRoles.eventValue, kind: "codes" },
  competing: { ...plainRoles.competing, suggestsCodes: true },
  unit: { ...plainRoles.unit, placeholder: "such as days" },
  dateOrder: { ...plainRoles.dateOrder, kind: "choice", choices: { dmy: "Day first", mdy: "Month first" } },
};

export const describeControls: Controls = {
  ...roleControls,
  exclude: { label: "Columns that are known at the start", kind: "features" },
  curves: {
    label: "Curves from another model",
    kind: "text",
    placeholder: "a prefix, such as survival_",
    section: "promise",
  },
  categorical: { label: "Read as categories", kind: "columns", section: "shape" },
};

export const fitControls: Controls = {
  ...describeControls,
  alpha: { label: "Share that may fall short", kind: "number", placeholder: "0.1", section: "promise" },
  maxTau: { label: "Most risk for one case", kind: "number", section: "promise" },
  dropoutHazard: {
    label: "Dropouts' hazard, as a multiple",
    kind: "number",
    placeholder: "1",
    section: "promise",
  },
  trend: { label: "Trend", kind: "trend", section: "promise" },
  interval: { label: "An upper bound too", kind: "switch", section: "promise" },
};

export const lookControls: Controls = {
  by: { label: "Compare the groups of", kind: "column" },
  reference: { label: "Set them against", kind: "level" },
  strata: { label: "Compare only cases that are alike in", kind: "columns" },
  times: { label: "Read the curves at", kind: "periods" },
};
