import { TcsurvError, type Warning } from "@tcsurv/core";
import { quoted } from "@tcsurv/core/support";
import { type ColumnTable, conditionOf } from "@tcsurv/dataset/internal";
import type { OutcomeOptions } from "@tcsurv/table";

/** The fit's columns, unless they are named again. Its `studyEnd` was its own file's, and is never carried over. */
export function outcomeFor(
  outcome: OutcomeOptions,
  named: Partial<OutcomeOptions>,
  table: ColumnTable,
  warnings: Warning[],
): OutcomeOptions {
  for (const role of ["entry", "subject", "competing", "groups"] as const) {
    if (named[role] !== undefined && outcome[role] === undefined)
      throw new TcsurvError(
        "bad-option",
        `The model was fitted without \`${role}\`, so it cannot be scored with it. Fit it again, or leave that out.`,
      );
  }
  const { time, start, end, lastSeen, event, eventValue, missing, where = {} } = outcome;
  const conditions = Object.entries(where).filter(([name]) => table.has(conditionOf(name, table).name));
  const saved: Record<string, unknown> = {
    entry: outcome.entry,
    subject: outcome.subject,
    visit: outcome.visit,
    dismiss: outcome.dismiss,
    competing: outcome.competing,
    groups: outcome.groups,
    ...((named.time ?? named.start ?? named.end)
      ? {}
      : { time, start, end, lastSeen: lastSeen && table.has(lastSeen) ? lastSeen : undefined }),
    ...(named.event ? {} : { eventValue, allEnded: outcome.allEnded, censoredCount: outcome.censoredCount }),
    ...((named.lastWell ?? named.checkedEvery) === undefined && {
      lastWell: outcome.lastWell,
      checkedEvery: outcome.checkedEvery,
    }),
    missing,
    where: conditions.length > 0 ? Object.fromEntries(conditions) : undefined,
  };
  for (const role of ["weights", "count", "cluster"] as const) {
    const name = outcome[role];
    if (name === undefined || named[role] !== undefined) continue;
    if (table.has(name)) saved[role] = name;
    else
      warnings.push({
        code: "column-absent",
        message: `The fit took \`${role}\` from column ${quoted(name)}. These rows lack it, and were read without.`,
      });
  }
  const defined = (options: object): object =>
    Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined));
  return { event, ...defined(saved), ...defined(named) };
}
