/** The last word of a name such as "patient_id" or "patientID". */
function lastWord(name: string): string {
  return (
    name
      .replace(/([a-z])([A-Z])/g, "$1 $2")
      .toLowerCase()
      .match(/[a-z]+(?=[^a-z]*$)/)?.[0] ?? ""
  );
}

const labelWords = new Set([
  "id",
  "uuid",
  "guid",
  "mrn",
  "pid",
  "ptid",
  "patid",
  "subjid",
  "usubjid",
  "rowid",
  "rownames",
  "unnamed",
]);
/** These can name a measurement too, so they count only if no value repeats. */
const countingWords = new Set([
  "no",
  "nr",
  "num",
  "number",
  "index",
  "key",
  "code",
  "row",
  "record",
  "serial",
  "case",
  "patient",
  "subject",
  "customer",
  "account",
]);

/** Whether a column's numbers are labels, by its name. */
export function isNamedAsLabel(name: string): boolean {
  return labelWords.has(lastWord(name));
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
