import type { Warning } from "@tcsurv/core";
import { listed, quoted } from "@tcsurv/core/support";
import { wordsOf } from "../cells/words.ts";
import type { StudyData } from "../study/study.ts";
import { type Column, keysOf } from "../table/column.ts";
import type { Candidate } from "./identifiers.ts";

const certainName = /^(paramcd|param|paramn|end?point(name|code|type)?|endpunkt)$/;
const mostEndpoints = 12;

function levelsOf(column: Column): string[] {
  const levels = new Set<string>();
  for (let row = 0; row < column.length && levels.size <= mostEndpoints; row++)
    levels.add(String(column.cell(row)).trim());
  return levels.size > mostEndpoints ? [] : [...levels];
}

/** A column that tells several outcomes apart: by its name, or by having each of its values once for each case. */
export function endpointColumn(
  { table, used }: StudyData,
  identifier: Candidate | undefined,
  isHistory: boolean,
): Column | undefined {
  const free = table.columns.filter((column) => !used.includes(column.name) && levelsOf(column).length > 1);
  const named = free.filter(({ name }) => certainName.test(wordsOf(name).join("")));
  if (named.length > 0) return named.find(({ name }) => /cd$/i.test(name)) ?? named[0];
  if (
    !identifier ||
    isHistory ||
    identifier.groups.length < identifier.cases / 2 ||
    used.includes(identifier.column.name)
  )
    return undefined;
  const { groups } = identifier;
  return free.find((column) => {
    const keys = keysOf(column);
    const levels = levelsOf(column).length;
    return (
      groups.filter((rows) => rows.length === levels && new Set(rows.map((row) => keys[row])).size === levels)
        .length >
      0.8 * groups.length
    );
  });
}

export function endpointDoubt(column: Column): Warning {
  const levels = levelsOf(column);
  return {
    code: "endpoints",
    columns: [column.name],
    values: levels,
    remedies: levels.map((level) => ({ where: { [column.name]: level } })),
    message: `Column ${quoted(column.name)} has ${listed(levels.map(quoted))}, which look like different outcomes of the same cases. A bound for a mixture of them holds for none. Choose one with \`where\` ${quoted(`${column.name}=${levels[0]}`)}.`,
  };
}
