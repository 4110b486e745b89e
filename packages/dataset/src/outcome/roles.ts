import { TcsurvError } from "@tcsurv/core";
import { quoted } from "@tcsurv/core/support";
import { keyOf } from "../cells/cells.ts";
import { isValue } from "../table/objects.ts";
import type { ColumnTable } from "../table/table.ts";
import { competingColumns } from "./event-sources.ts";
import type { OutcomeOptions } from "./options.ts";
import { proposedOutcome } from "./proposal.ts";

/** Pairs of options that cannot work together, and why. */
const clashes: readonly (readonly [keyof OutcomeOptions, keyof OutcomeOptions, string])[] = [
  ["subject", "count", "a history is one case. Give each case its own rows, or use `weights`"],
  ["subject", "censoringTime", "a history's censoring is read from its rows. Leave out `censoringTime`"],
  ["censoredCount", "count", "a life table has its counts in `event` and `censoredCount`. Leave out `count`"],
  ["censoredCount", "subject", "a history is one case. Leave out one"],
  ["censoredCount", "eventValue", "the event column then holds counts. Leave out `eventValue`"],
  [
    "censoredCount",
    "competing",
    "the event column then holds counts. Give a row for each cause, with `count`",
  ],
  ["visit", "entry", "a subject enters at its first visit. Leave out `entry`"],
  ["lastWell", "checkedEvery", "each says when the checks were. Give one"],
  ["lastWell", "subject", "a history has a check on every row. Give `checkedEvery`"],
  ["lastWell", "censoringTime", "follow-up ends at the last check. Leave out `censoringTime`"],
  ["checkedEvery", "censoringTime", "follow-up ends at the last check. Leave out `censoringTime`"],
];

function refuseClashes(options: OutcomeOptions): void {
  const fail = (first: string, second: string, reason: string): never => {
    throw new TcsurvError("bad-option", `\`${first}\` cannot be used with \`${second}\`: ${reason}.`);
  };
  for (const [first, second, reason] of clashes)
    if (options[first] !== undefined && options[second] !== undefined) fail(first, second, reason);
  if (options.visit !== undefined && options.subject === undefined)
    throw new TcsurvError(
      "bad-option",
      "`visit` needs `subject`, the column that says whose visit each row is.",
    );
}

/** Checks that the options fit together, and gives the names of the columns that they take. */
export function columnsUsed(table: ColumnTable, options: OutcomeOptions): string[] {
  const { time, start, end, lastSeen, event, weights, count, cluster, censoringTime, where = {} } = options;
  if (event === "" && !options.allEnded)
    throw new TcsurvError(
      "bad-option",
      "This needs `event`, and `time` or both `start` and `end`. If no case was still running, give `allEnded` in place of `event`.",
      {
        remedies: proposedOutcome(table).map((all) =>
          (time ?? start) === undefined ? all : { event: all.event },
        ),
      },
    );
  if (
    time === undefined ? start === undefined || end === undefined : start !== undefined || end !== undefined
  ) {
    throw new TcsurvError("bad-option", "Give either `time`, or both `start` and `end`.", {
      remedies: proposedOutcome(table),
    });
  }
  refuseClashes(options);
  if (table.length === 0)
    throw new TcsurvError("too-few-rows", "The data has no rows. Give one row for each case.");
  const namesOf = (...given: (string | undefined)[]): string[] =>
    given.flatMap((name) => (name === undefined ? [] : table.column(name).name));
  // Snapshots may enter at their first.
  const isOwnColumn = (name: string): boolean =>
    !isValue(table, name) && !(options.subject !== undefined && keyOf(name) === keyOf(end ?? time ?? ""));
  const entry = options.entry !== undefined && isOwnColumn(options.entry) ? options.entry : undefined;
  // The event may be read from the end, and a row is last seen when it is censored.
  const used = [
    ...namesOf(start),
    ...new Set(namesOf(time, end, event || undefined)),
    ...namesOf(weights, count, options.censoredCount, options.visit, entry),
    ...competingColumns(table, options).map(({ name }) => name),
    ...new Set(namesOf(cluster, options.subject)),
    ...new Set(namesOf(lastSeen, censoringTime, options.lastWell)),
  ];
  const twice = [...used, ...namesOf(options.groups)].find((name, j, all) => all.indexOf(name) !== j);
  if (twice)
    throw new TcsurvError(
      "bad-option",
      `Column ${quoted(twice)} is given two roles. Name a different column for each.`,
    );
  const fixed = Object.keys(where).filter((name) => table.has(name) && [where[name]].flat().length === 1);
  return [...used, ...namesOf(...fixed)];
}
