import { keyOf } from "../cells/cells.ts";
import { vocabulary, wordsOf } from "../cells/words.ts";

const lastWord = (name: string): string => wordsOf(name).at(-1) ?? "";

const labelWords = vocabulary("id uuid guid mrn pid ptid patid subjid usubjid rowid rownames unnamed");
/** These can name a measurement too, so they count only if no value repeats. */
const countingWords = vocabulary(
  "no nr num number index key code row record serial case patient subject customer account",
);

/** Whether a column's numbers are labels, by its name. */
export function isNamedAsLabel(name: string): boolean {
  return labelWords.has(lastWord(name));
}

const cases = `patient pat pt subject subj person participant individual case customer cust client user member
  subscriber account employee emp staff unit machine device engine asset vehicle animal loan policy student
  patientin proband kunde kunden mitarbeiter gerat paciente cliente empleado sujeto usuario paziente sujet employe pacjent klient`;
const labels = "id ids uuid guid no nr num number nummer numero key code identifier identifiant kennung";
const either = (words: string): string => `(?:${[...vocabulary(words)].join("|")})`;
const caseName = new RegExp(
  `^(?:id|pid|ptid|u?subjid|mrn|eid|serial${either(labels)}?|(?:unique)?${either(cases)}(?:en|s)?${either(labels)}|${either(labels)}(?:de|del|du)?${either(cases)}|patient|subject|participant|paciente)$`,
);

/** Whether a column says which case a row is about, by its name: "patient_id" does, and "site_id" does not. */
export function isNamedAsCase(name: string): boolean {
  return caseName.test(wordsOf(name).join(""));
}

/** Whether whole numbers, none repeated, only number the rows: by their name, or by running up or down with few gaps. */
export function numbersTheRows(name: string, values: Float64Array, allRows: number): boolean {
  if (values.length < 10 || !values.every(Number.isInteger) || new Set(values).size < values.length)
    return false;
  if (countingWords.has(lastWord(name))) return true;
  const span = values[values.length - 1] - values[0];
  return (
    Math.abs(span) < 2 * allRows &&
    values.every((value, i) => i === 0 || Math.sign(value - values[i - 1]) === Math.sign(span))
  );
}

/** The one of some columns that names the cases: the subject, one that a fit took for an identifier, or one that is called so. */
export function identifierAmong(
  names: readonly string[],
  {
    outcome,
    leftOut,
  }: {
    readonly outcome: { readonly subject?: string };
    readonly leftOut: readonly { name: string; reason: string }[];
  },
): string | undefined {
  const found = leftOut.filter(({ reason }) => reason === "identifier").map(({ name }) => name);
  return [outcome.subject, ...found.filter(isNamedAsCase), ...names.filter(isNamedAsCase), ...found]
    .map((known) => names.find((name) => known && keyOf(name) === keyOf(known)))
    .find(Boolean);
}
