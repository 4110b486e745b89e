import { fields } from "@tcsurv/core/contracts";
import type { Entries } from "@tcsurv/core/support";
import * as v from "valibot";
import type { OutcomeOptions } from "./options.ts";

export type RoleName = keyof OutcomeOptions;

/** One option that says how to read a study. Its flag, its field on the page and its line in a report all come from here. */
export interface Role<Name extends RoleName = RoleName> {
  readonly schema: Entries<OutcomeOptions>[Name];
  /** The kind of its value. A "column" is then no feature. */
  readonly takes: "column" | "columnOrValue" | "text" | "number" | "list" | "conditions" | "switch";
  /** What its flag calls that value, if not "column". */
  readonly value?: string;
  /** Where it is listed, in the help and on the page. */
  readonly section: "outcome" | "followUp" | "shape" | "promise" | "learners";
  readonly help: string;
  /** On the page, which has no field without one. */
  readonly label: string | null;
  /** In a report: what its column was read as, or the name of its setting. */
  readonly reported?: string;
  /**
   * Whether a later file is read with the fit's value: "always"; "never", since it is about one file; "ifPresent"; or
   * "orWarn", which also says so if the file lacks the column. A role that is "modelled" always is, and cannot be added later.
   */
  readonly carries: "always" | "modelled" | "never" | "ifPresent" | "orWarn";
  /** It does not carry to a file for which any of these is named. */
  readonly replacedBy?: readonly RoleName[];
  /** Roles that have the same word here may name one column. */
  readonly shares?: string;
  /** The roles that it cannot work with, and why. */
  readonly clashes?: Readonly<Partial<Record<RoleName, string>>>;
}

const column = { schema: v.optional(fields.text), takes: "column" } as const;
const code = v.union([v.string(), v.number(), v.boolean()]);
const codes = v.union([code, v.pipe(v.array(code), v.minLength(1))], "a value or a list of values");
const date = {
  schema: v.optional(v.union([v.string(), fields.finite], "a date as text, or a number")),
  takes: "text",
  value: "date",
} as const;
const clock = ["time", "start", "end"] as const;
const checks = ["lastWell", "checkedEvery"] as const;
const endsAtLastCheck = "follow-up ends at the last check. Leave out `censoringTime`";

export const roles: { readonly [Name in RoleName]-?: Role<Name> } = {
  time: {
    ...column,
    section: "outcome",
    help: "the time to the event or to censoring",
    label: "Time",
    reported: "the time",
    carries: "always",
    replacedBy: clock,
    shares: "end",
  },
  event: {
    // Its absence is refused once the rows are at hand, with a guess at it.
    schema: v.optional(fields.text, ""),
    takes: "column",
    section: "outcome",
    help: "the status: whether the event happened, or the case was censored",
    label: "Whether the event happened",
    reported: "the event",
    carries: "always",
    shares: "end",
  },
  eventValue: {
    schema: v.optional(codes),
    takes: "list",
    value: "values",
    section: "outcome",
    help: "what marks the event, if not 1, true, yes, dead or event",
    label: "Values that mark the event",
    reported: "the event is marked by",
    carries: "always",
    replacedBy: ["event"],
  },
  unit: {
    schema: v.optional(
      v.pipe(fields.text, v.regex(/^[^`]*\p{L}[^`]*$/u, "the name of a unit"), v.maxLength(40)),
    ),
    takes: "text",
    value: "name",
    section: "outcome",
    help: "what to call the unit of time, such as days or cycles",
    label: "Unit of time",
    carries: "never",
  },
  start: {
    ...column,
    section: "followUp",
    help: "with --end, dates in place of --time",
    label: "Start",
    reported: "the start",
    carries: "always",
    replacedBy: clock,
  },
  end: {
    ...column,
    section: "followUp",
    help: "the date of the event or of censoring",
    label: "End",
    reported: "the end",
    carries: "always",
    replacedBy: clock,
    shares: "end",
  },
  dateOrder: {
    schema: v.optional(fields.oneOf("dmy", "mdy")),
    takes: "text",
    value: "order",
    section: "followUp",
    help: "dmy or mdy, if no date settles it",
    label: "Order in dates",
    // A later file's own dates come first. Where they settle nothing, the blueprint's notation does.
    carries: "never",
  },
  lastSeen: {
    ...column,
    section: "followUp",
    help: "when a censored row with no end of its own was last seen",
    label: "Last seen",
    reported: "when a row with no end was last seen",
    carries: "ifPresent",
    replacedBy: clock,
    shares: "censoring",
  },
  studyEnd: {
    ...date,
    section: "followUp",
    help: "when follow-up stopped, for a censored row with no end of its own",
    label: "Study end",
    reported: "study end",
    carries: "never",
  },
  asOf: {
    ...date,
    section: "followUp",
    help: "read the file as it stood at the end of this date",
    label: "As it stood on",
    reported: "as of",
    carries: "never",
  },
  horizon: {
    schema: v.optional(fields.positive),
    takes: "number",
    value: "time",
    section: "followUp",
    help: "administrative censoring: the age at which follow-up stops, as with a warranty's term",
    label: "Follow-up stops at the age",
    reported: "horizon",
    carries: "always",
  },
  where: {
    schema: v.optional(v.record(fields.text, codes, "an object of columns and their values")),
    takes: "conditions",
    value: "column=value",
    section: "followUp",
    help: "use only these rows; also !=, <, <=, > and >=",
    label: "Use only rows whose",
    reported: "only rows with",
    carries: "ifPresent",
  },
  missing: {
    schema: v.optional(
      v.array(
        v.union([v.string(), fields.finite], "a list of texts and numbers"),
        "a list of texts and numbers",
      ),
    ),
    takes: "list",
    value: "values",
    section: "followUp",
    help: "more spellings of missing, such as 9999",
    label: "Codes for missing",
    reported: "also missing",
    carries: "always",
  },
  dropBadRows: {
    schema: v.optional(fields.flag),
    takes: "switch",
    section: "followUp",
    help: "leave out rows whose times are impossible, and name them",
    label: "Leave out rows with impossible times",
    reported: "rows with impossible times left out",
    carries: "always",
  },
  dismiss: {
    schema: v.optional(v.array(fields.text, "a list of codes")),
    takes: "list",
    value: "doubts",
    section: "followUp",
    help: "doubts that you know to be unfounded: CODE or CODE:COLUMN",
    label: "Dismissed doubts",
    carries: "always",
  },
  count: {
    ...column,
    section: "shape",
    help: "frequency weights: how many separate cases each row stands for",
    label: "Cases in each row",
    reported: "the number of cases",
    carries: "orWarn",
  },
  censoredCount: {
    ...column,
    section: "shape",
    help: "for a life table, whose --event is the number of events",
    label: "Censored cases in each row",
    reported: "the number of censored cases, beside that of the events",
    carries: "always",
    replacedBy: ["event"],
    clashes: {
      count: "a life table has its counts in `event` and `censoredCount`. Leave out `count`",
      subject: "a history is one case. Leave out one",
      eventValue: "the event column then holds counts. Leave out `eventValue`",
      competing: "the event column then holds counts. Give a row for each cause, with `count`",
    },
  },
  allEnded: {
    schema: v.optional(fields.flag),
    takes: "switch",
    section: "shape",
    help: "no censoring: every case had the event, so there is no --event",
    label: "Every case had the event",
    reported: "every case had the event",
    carries: "always",
    replacedBy: ["event"],
  },
  weights: {
    ...column,
    section: "shape",
    help: "case weights, such as a survey's sampling weights",
    label: "Case weights",
    reported: "case weights",
    carries: "orWarn",
  },
  cluster: {
    ...column,
    section: "shape",
    help: "clustered data: rows that belong together, such as one patient's",
    label: "Rows that belong together",
    reported: "clusters",
    carries: "orWarn",
    shares: "case",
  },
  entry: {
    schema: v.optional(
      v.pipe(v.union([v.string(), fields.finite], "a column, a date or a number"), v.transform(String)),
    ),
    takes: "columnOrValue",
    section: "shape",
    help: "left truncation (delayed entry): when each case came under observation, if not at its start; or one date for all",
    label: "Delayed entry",
    reported: "the entry",
    carries: "modelled",
  },
  lastWell: {
    ...column,
    section: "shape",
    help: "interval censoring, for events found only at checks: the last check that found nothing",
    label: "Last check when well",
    reported: "the last check that found nothing",
    carries: "always",
    replacedBy: checks,
    shares: "censoring",
    clashes: {
      checkedEvery: "each says when the checks were. Give one",
      subject: "a history has a check on every row. Give `checkedEvery`",
      censoringTime: endsAtLastCheck,
    },
  },
  checkedEvery: {
    schema: v.optional(fields.positive),
    takes: "number",
    value: "time",
    section: "shape",
    help: "interval censoring, if no check was missed: the longest time between checks",
    label: "Checked every",
    reported: "checked every",
    carries: "always",
    replacedBy: checks,
    clashes: { censoringTime: endsAtLastCheck },
  },
  subject: {
    ...column,
    section: "shape",
    help: "time-varying covariates: whose history each row is part of, as a start–stop interval or a snapshot",
    label: "Subject of a history",
    reported: "subjects, each with a history",
    carries: "modelled",
    shares: "case",
    clashes: {
      count: "a history is one case. Give each case its own rows, or use `weights`",
      censoringTime: "a history's censoring is read from its rows. Leave out `censoringTime`",
    },
  },
  visit: {
    ...column,
    section: "shape",
    help: "with --subject: when each row was taken; time and event are the subject's",
    label: "Time of each visit",
    reported: "the time of each visit",
    carries: "always",
  },
  competing: {
    schema: v.optional(v.pipe(v.array(code, "a list of values"), v.minLength(1, "a list of values"))),
    takes: "list",
    value: "values",
    section: "shape",
    help: "competing risks: event codes that rule the event out, such as death before relapse; or a column of yes and no",
    label: "Competing events",
    reported: "competing events are marked by",
    carries: "modelled",
  },
  groups: {
    ...column,
    section: "promise",
    help: "group-conditional coverage: make the promise for each value of this column",
    label: "A promise for each",
    reported: "groups, each with its own promise",
    carries: "modelled",
  },
  censoringTime: {
    ...column,
    section: "learners",
    help: "each row's censoring time, if known for all",
    label: null,
    reported: "the censoring time",
    carries: "never",
    shares: "censoring",
  },
};

export const roleList = Object.entries(roles) as readonly (readonly [RoleName, Role])[];

export const outcomeEntries = Object.fromEntries(
  roleList.map(([name, { schema }]) => [name, schema]),
) as Entries<OutcomeOptions>;
