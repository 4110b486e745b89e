import { TcsurvError } from "@tcsurv/core";
import { quoted } from "@tcsurv/core/support";
import { keyOf } from "../cells/cells.ts";
import { isValue } from "../table/objects.ts";
import type { ColumnTable } from "../table/table.ts";
import { competingColumns } from "./event-sources.ts";
import type { OutcomeOptions } from "./options.ts";
import { proposedOutcome } from "./proposal.ts";
import { type RoleName, roleList } from "./roles.ts";

/** Refuses roles that do not fit together, or that are too few to read a study by. */
export function checkRoles(table: ColumnTable, options: OutcomeOptions): void {
  const { time, start, end, event } = options;
  if (event === "" && !options.allEnded)
    throw new TcsurvError(
      "bad-option",
      "This needs `event`, and `time` or both `start` and `end`. If no case was censored, give `allEnded` in place of `event`.",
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
  for (const [name, { clashes = {} }] of roleList)
    for (const [other, reason] of Object.entries(clashes))
      if (options[name] !== undefined && options[other as RoleName] !== undefined)
        throw new TcsurvError("bad-option", `\`${name}\` cannot be used with \`${other}\`: ${reason}.`);
  if (options.visit !== undefined && options.subject === undefined)
    throw new TcsurvError(
      "bad-option",
      "`visit` needs `subject`, the column that says whose visit each row is.",
    );
  if (table.length === 0)
    throw new TcsurvError("too-few-rows", "The data has no rows. Give one row for each case.");
}

/** The names of the columns that the roles take, and that are then no features. */
export function columnsUsed(table: ColumnTable, options: OutcomeOptions): string[] {
  const { where = {}, groups } = options;
  const owners = new Map<string, string>();
  const take = (name: string, owner: string): void => {
    if ((owners.get(name) ?? owner) !== owner)
      throw new TcsurvError(
        "bad-option",
        `Column ${quoted(name)} is given two roles. Name a different column for each.`,
      );
    owners.set(name, owner);
  };
  // Snapshots may enter at their first.
  const isOwnColumn = (name: string): boolean =>
    !isValue(table, name) &&
    !(options.subject !== undefined && keyOf(name) === keyOf(options.end ?? options.time ?? ""));
  for (const [role, { takes, shares = role }] of roleList) {
    const name = options[role];
    if (typeof name !== "string" || (role === "event" && name === "")) continue;
    if (takes === "column" || (takes === "columnOrValue" && isOwnColumn(name)))
      take(table.column(name).name, shares);
  }
  for (const { name } of competingColumns(table, options)) take(name, "competing");
  // The groups may be a feature too.
  if (groups !== undefined) owners.delete(table.column(groups).name);
  const fixed = Object.keys(where).filter((name) => table.has(name) && [where[name]].flat().length === 1);
  return [...owners.keys(), ...fixed.map((name) => table.column(name).name)];
}
