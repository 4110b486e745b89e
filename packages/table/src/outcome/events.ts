import { TcsurvError, type Warning } from "@tcsurv/core";
import { listed, quoted } from "@tcsurv/core/support";
import { flagOf, isMissingNumber, keyOf } from "../cells/cells.ts";
import { type Column, keysOf } from "../column.ts";

const outcomeWords = new Map([
  ...["dead", "died", "death", "deceased", "event", "failed", "failure"].map((word) => [word, 1] as const),
  ...["alive", "living", "censored", "censor"].map((word) => [word, 0] as const),
]);

const meaningOf = (code: string): number | undefined => flagOf(code) ?? outcomeWords.get(code);

/** 1 for an event, 0 for censoring, NaN where missing. */
export function readEvents(
  column: Column,
  eventValues: readonly string[] | undefined,
  warnings: Warning[],
): Float64Array {
  const keys = keysOf(column);
  // "none" names an outcome once the user says which one is the event; a dash or "unknown" never does.
  const isCode = (key: string | null): key is string =>
    key !== null && (key === "none" || !isMissingNumber(key));
  const codes = [...new Set(keys)].filter(isCode).sort();
  const name = quoted(column.name);
  const shown = (some: string[]): string =>
    listed(some.map((code) => `${quoted(code)} (first on ${column.locate(keys.indexOf(code))})`));
  let isEvent = (code: string): boolean => meaningOf(code) === 1;

  if (eventValues) {
    const wanted = eventValues.map((value) =>
      /^\s*-?\d+(\.\d+)?\s*$/.test(value) ? String(Number(value)) : keyOf(value),
    );
    const isSame = (a: string, b: string): boolean =>
      a === b ||
      (flagOf(a) !== undefined &&
        flagOf(a) === flagOf(b) &&
        codes.every((code) => flagOf(code) !== undefined));
    isEvent = (code) => wanted.some((value) => isSame(value, code));
    const absent = wanted.find((value) => !codes.some((code) => isSame(value, code)));
    if (absent !== undefined) {
      const message = `Column ${name} never has the \`eventValue\` ${quoted(absent)}. Its values are ${shown(codes.slice(0, 20)) || "all missing"}.`;
      if (!codes.some(isEvent)) throw new TcsurvError("no-events", message);
      warnings.push({ code: "event-value", message });
    }
    const others = codes.filter((code) => !isEvent(code));
    if (new Set(others.map((code) => meaningOf(code) ?? code)).size > 1) {
      warnings.push({
        code: "competing-events",
        message: `In column ${name}, ${listed(others.map(quoted))} all count as censoring. If any is another kind of event, this assumes that it says nothing about the chosen one beyond the features, and the bounds are for a world in which it does not occur.`,
      });
    }
  } else if (codes.some((code) => meaningOf(code) === undefined)) {
    const examples = codes
      .toSorted((a, b) => Number(meaningOf(a) !== undefined) - Number(meaningOf(b) !== undefined))
      .slice(0, 7);
    throw new TcsurvError(
      "ambiguous-event",
      `Column ${name} has ${shown(examples.sort())}, so it is not clear which rows had the event. Set \`eventValue\` to the value that marks it.`,
    );
  } else if (
    /cens|alive|surviv(ed|or)|active|ongoing/i.test(column.name) &&
    codes.some((code) => flagOf(code) !== undefined)
  ) {
    warnings.push({
      code: "event-direction",
      message: `In column ${name}, 1 or yes was taken to mean that the event happened, but its name suggests the opposite. Set \`eventValue\` to 0 if so, or to 1 to confirm.`,
    });
  }
  const meanings = new Map<string | null, number>(codes.map((code) => [code, Number(isEvent(code))]));
  return Float64Array.from(keys, (key) => meanings.get(key) ?? Number.NaN);
}
