import type { Warning } from "@tcsurv/core";
import { gather, groupRows, range, sum } from "@tcsurv/core/numerics";
import { quantile, quoted, withCommas } from "@tcsurv/core/support";
import { vocabulary, wordsOf } from "../cells/words.ts";
import { rankCorrelation } from "../outcome/doubts/ranks.ts";
import type { StudyData } from "../study/study.ts";
import type { Column } from "../table/column.ts";

const countWords =
  vocabulary(`n count counts cnt freq frequency qty quantity number num no of in state units items cases subjects
  patients failures failed total group size anzahl menge haufigkeit stuck stuckzahl nombre effectif quantite cantidad
  frecuencia numero quantidade aantal`);
/** Alone, these are as often a feature of one case. */
const vagueWords = vocabulary(
  "no of in state total group size failed failures number num numero items units",
);
const mostColumns = 12;

/** A column that looks like the number of cases that each row stands for, in a table that lists each kind of case once. */
export function countDoubts(study: StudyData): Warning[] {
  const { table, used } = study;
  const options = study.blueprint.roles;
  const weights = options.weights === undefined ? undefined : table.column(options.weights);
  const free = table.columns.filter((column) => column.name && !used.includes(column.name));
  const found = [...(weights ? [weights] : []), ...free].find(
    (column) =>
      standsForSurvivors(column, study) ||
      (free.length <= mostColumns &&
        looksLikeCounts(
          column,
          free.filter((other) => other !== column),
          study,
        )),
  );
  if (!found) return [];
  const total = withCommas(sum(found.numbers().values));
  const harm =
    found === weights
      ? "As weights, they leave the evidence of a few rows where there may be that of many cases."
      : "Taking each row for one case gives the wrong curves.";
  return [
    {
      code: "counts",
      columns: [found.name],
      remedies: [{ count: found.name, ...(found === weights && { weights: undefined }) }],
      message: `Column ${quoted(found.name)} looks like the number of cases that each row stands for, ${total} in all. ${harm} If so, name it as \`count\`.`,
    },
  ];
}

/** Failures are often listed one by one, and the survivors in batches. A running total would grow with their time instead. */
function standsForSurvivors(column: Column, { data: { time, event } }: StudyData): boolean {
  const { values } = column.numbers();
  if (!values.every((value) => Number.isInteger(value) && value >= 1)) return false;
  const [censored, events] = [0, 1].map((kind) => range(values.length).filter((row) => event[row] === kind));
  const singles = (rows: Int32Array): number => rows.filter((row) => values[row] === 1).length / rows.length;
  if (events.length < 10 || !(singles(events) > 0.8 && singles(censored) < 0.5)) return false;
  const batches = gather(values, censored);
  const isNamed = isNamedAsCount(column);
  return (
    (isNamed || (singles(events) > 0.95 && quantile(batches.toSorted(), 0.75) > 3)) &&
    !(rankCorrelation(batches, gather(time, censored)) > 0.8)
  );
}

function isNamedAsCount({ name }: Column): boolean {
  const words = wordsOf(name);
  return words.length > 0 && words.every((word) => countWords.has(word));
}

function looksLikeCounts(
  column: Column,
  others: readonly Column[],
  { data: { time, event } }: StudyData,
): boolean {
  const { values } = column.numbers();
  if (!values.every((value) => Number.isInteger(value) && value >= 0) || new Set(values).size < 3)
    return false;
  const words = wordsOf(column.name);
  const isNamed = isNamedAsCount(column);
  const isPlainlyNamed = isNamed && (words.length > 1 || !vagueWords.has(words[0]));
  const sorted = values.toSorted();
  const isSkewed = sorted[0] > 0 && sorted[sorted.length - 1] >= 10 * quantile(sorted, 0.5);
  if (!isNamed && !isSkewed) return false;

  // A column with a value for each row is a label or a measurement, and only labels belong in such a table.
  const fine = others.filter(
    (other) =>
      new Set(Array.from(values, (_, row) => other.cell(row))).size > Math.max(10, values.length / 3),
  );
  if (
    fine.some(
      (other) =>
        !other.numbers().isText.includes(1) &&
        !other.numbers().values.every((value, row, all) => row === 0 || value > all[row - 1]),
    )
  )
    return false;
  const coarse = others.filter((other) => !fine.includes(other));
  const kinds = [
    ...groupRows(
      Array.from(range(values.length), (row) => `${event[row]} ${coarse.map(({ cell }) => cell(row))}`),
    ).values(),
  ];
  const gaps = kinds.flatMap((rows) =>
    rows
      .map((row) => time[row])
      .sort((a, b) => a - b)
      .map((t, i, all) => t - all[i - 1])
      .slice(1),
  );
  const ties = gaps.filter((gap) => gap === 0).length;
  if (isPlainlyNamed) return ties <= 0.1 * values.length || isSkewed;
  // Where many times are one step apart, separate cases would often have been tied.
  const step = gaps.reduce((least, gap) => Math.min(least, gap), Infinity);
  return ties === 0 && ((isNamed && isSkewed) || gaps.filter((gap) => gap < 1.01 * step).length >= 15);
}
