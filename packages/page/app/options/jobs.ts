// What a model can do with a file, and the controls that each job has.
import { roleList } from "@tcsurv/dataset/internal";
import { type Control, type Controls, only, roleControls, without } from "./controls.ts";

export type Job = "forecast" | "predict" | "evaluate" | "update" | "backtest";

export const jobNames: Readonly<Record<Job, string>> = {
  forecast: "Forecast the cases at risk",
  predict: "Bound every row",
  evaluate: "Check the promise",
  update: "Update the model",
  backtest: "Back-test",
};

const exportDay: Control = {
  label: "Day of the export",
  kind: "text",
  setting: "exportDay",
  placeholder: "such as 2024-06-30",
};

const survived: Control = {
  label: "Time event-free so far",
  kind: "columnOrValue",
  placeholder: "a column, or a time",
};
const forRows = only(roleControls, ["where", "missing", "dateOrder"]);
const fixedByModel = roleList.flatMap(([name, { carries }]) => (carries === "modelled" ? name : []));
const ofDates = ["start", "end", "dateOrder", "asOf"];

/** They choose and read the rows of a back-test. The model's own file starts with the fit's. */
export const rowSettings: readonly string[] = [
  "where",
  "missing",
  "dateOrder",
  "dropBadRows",
  "dismiss",
  "lastSeen",
  "asOf",
];

/** A job's controls: those that are always in view, and the rest. */
export interface JobControls {
  readonly main: Controls;
  readonly more: Controls;
}

/** What the controls depend on. */
export interface JobContext {
  readonly isDated: boolean;
  readonly hasSurvived: boolean;
  /** Whether every row is to be bounded as a new case, which has lasted no time. */
  readonly isAsNew?: boolean;
  /** The roles that the model was fitted with. */
  readonly roles: readonly string[];
}

export function jobControls(job: Job, { isDated, hasSurvived, isAsNew, roles }: JobContext): JobControls {
  const today: Controls = isDated && !hasSurvived ? { asOf: exportDay, survived } : { survived };
  const studyEnd: Controls = isDated ? { studyEnd: exportDay } : {};
  const study = without(roleControls, [
    "unit",
    ...fixedByModel.filter((name) => !roles.includes(name)),
    ...(isDated ? ["studyEnd"] : ofDates),
  ]);
  switch (job) {
    case "predict":
      return {
        main: {
          ...(isDated && isAsNew ? {} : today),
          times: { label: "Chance of being event-free beyond", kind: "periods" },
        },
        more: {
          ...forRows,
          ...(isDated && { asNew: { label: "Take every row as a new case", kind: "switch" } }),
        },
      };
    case "forecast":
      return {
        main: {
          ...today,
          within: { label: "Periods ahead", kind: "periods" },
          by: { label: "Count for each", kind: "column" },
          top: { label: "List only the most at risk", kind: "number", placeholder: "such as 20" },
        },
        more: { ...forRows, horizon: roleControls.horizon },
      };
    case "evaluate":
      return {
        main: { ...studyEnd, at: { label: "Validate the risk by", kind: "period" } },
        more: {
          ...(isDated && { since: { ...exportDay, label: "Judge only the time since", setting: "since" } }),
          by: { label: "Give coverage by", kind: "columns", setting: "coverageBy" },
          ...study,
        },
      };
    case "update":
      return { main: studyEnd, more: study };
    case "backtest":
      return {
        main: {
          ...studyEnd,
          cuts: { label: "Fit as of", kind: "dates", placeholder: "three past dates" },
          within: { label: "Period to forecast", kind: "period", setting: "backtestWithin" },
        },
        more: only(study, rowSettings),
      };
  }
}
