import { TcsurvError } from "@tcsurv/core";
import { listed, quoted } from "@tcsurv/core/support";
import { distance } from "fastest-levenshtein";
import { keyOf } from "../cells/cells.ts";

export function duplicateName(first: string, second: string): TcsurvError {
  const which =
    first === second
      ? `Two columns are named ${quoted(first)}`
      : `Columns ${quoted(first)} and ${quoted(second)} differ only in case or spacing`;
  return new TcsurvError(
    "duplicate-column",
    `${which}. Rename or remove one, or leave both out with \`exclude\`.`,
    { columns: [first, second] },
  );
}

/** `elsewhere` says where else in the file the column may be. */
export function missingColumn(name: string, names: readonly string[], elsewhere?: string): TcsurvError {
  const key = keyOf(name);
  const gap = (other: string): number => distance(key.slice(0, 100), keyOf(other).slice(0, 100));
  const named = names.filter(Boolean);
  const [closest] = named.toSorted((a, b) => gap(a) - gap(b));
  let help = `The columns are ${listed(named.map(quoted), 20)}. The first row must name them.`;
  if (closest === undefined) help = "The data has no named columns.";
  else if (gap(closest) <= Math.min(key.length - 1, Math.max(2, key.length / 3)))
    help = `Did you mean ${quoted(closest)}?`;
  else if (named.length === 1)
    help = `The only column is ${quoted(closest)}. If that should be several, name them in the first row and set \`delimiter\`.`;
  if (elsewhere) help += ` ${elsewhere}`;
  return new TcsurvError("missing-column", `There is no column ${quoted(name)}. ${help}`, {
    columns: [name],
  });
}
