import { TcsurvError, type Warning } from "@tcsurv/core";
import { listed, quoted } from "@tcsurv/core/support";
import type { OutcomeOptions } from "../outcome/options.ts";
import { type RoleName, roleList } from "../outcome/roles.ts";
import { conditionOf, conditionWords } from "../outcome/where.ts";
import type { ColumnTable } from "../table/table.ts";
import type { Blueprint, BlueprintSoFar } from "./blueprint.ts";

const layoutRoles: readonly RoleName[] = ["time", "start", "end", "subject", "visit", "censoredCount"];

/** The fit's blueprint for a later file, with any roles that are `named` again. */
export function carriedOver(
  fitted: Blueprint,
  table: ColumnTable,
  named: Partial<OutcomeOptions>,
  warnings: Warning[],
): BlueprintSoFar {
  const carried = roleList.flatMap(([name, { carries, replacedBy = [] }]): [RoleName, unknown][] => {
    const own = fitted.roles[name];
    if (named[name] !== undefined && own === undefined && carries === "modelled")
      throw new TcsurvError(
        "bad-option",
        `The model was fitted without \`${name}\`, and cannot take it now. Fit it again, or leave that out.`,
      );
    if (named[name] !== undefined) return [[name, named[name]]];
    if (own === undefined || carries === "never" || replacedBy.some((other) => named[other] !== undefined))
      return [];
    if (name === "where") return conditionsFor(table, fitted.roles, warnings);
    if (carries === "always" || carries === "modelled" || table.has(own as string)) return [[name, own]];
    const message = `The fit took \`${name}\` from column ${quoted(own as string)}. These rows lack it, and were read without.`;
    if (carries === "orWarn") warnings.push({ code: "column-absent", message });
    return [];
  });
  const roles: OutcomeOptions = { event: "", ...Object.fromEntries(carried) };
  const isLaidOutAlike = layoutRoles.every((name) => roles[name] === fitted.roles[name]);
  return { ...fitted, roles, layout: isLaidOutAlike ? fitted.layout : undefined };
}

/** A filter that nobody gave this time must not pass unseen. */
function conditionsFor(
  table: ColumnTable,
  { where = {} }: OutcomeOptions,
  warnings: Warning[],
): [RoleName, unknown][] {
  const columnOf = (key: string): string => conditionOf(key, table).name;
  const kept = Object.fromEntries(Object.entries(where).filter(([key]) => table.has(columnOf(key))));
  const columns = Object.keys(kept).map(columnOf);
  if (columns.length === 0) return [];
  warnings.push({
    code: "where-carried",
    columns,
    message: `As at the fit, only rows with ${listed(conditionWords(kept))} were used. For other rows, give \`where\` again; the promise is for cases like the fit's.`,
  });
  return [["where", kept]];
}
