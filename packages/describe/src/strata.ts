import { TcsurvError } from "@tcsurv/core";
import { gather, groupRows, order, range } from "@tcsurv/core/numerics";
import { numberLabels, quoted } from "@tcsurv/core/support";
import { type Dataset, readGroups } from "@tcsurv/dataset/internal";
import { clusterProducts, type StudyRows, selectCohort } from "./cohort.ts";

export interface StratifiedRows extends StudyRows {
  /** If cases are compared only with others like them: the index of each row's stratum. */
  readonly strata?: Int32Array;
}

/** Each case's stratum: its values in the columns `names`, none of which may be `compared` by another option. */
export function readStrata(
  { table, cases }: Dataset,
  names: readonly string[],
  compared: Readonly<Record<string, string | readonly string[] | undefined>>,
): Int32Array | undefined {
  if (names.length === 0) return undefined;
  const columns = names.map((name) => table.column(name));
  for (const [option, given = []] of Object.entries(compared)) {
    const clash = columns.find((column) => [given].flat().some((name) => table.column(name) === column));
    if (clash)
      throw new TcsurvError(
        "bad-option",
        `Cases are compared only within the same ${quoted(clash.name)}, so it has no test or ratio of its own. Remove it from \`strata\` or from \`${option}\`.`,
        { columns: [clash.name] },
      );
  }
  const values = columns.map(readGroups);
  return numberLabels(Array.from(cases.rows, (row) => JSON.stringify(values.map((own) => own[row]))));
}

/** Some rows of a cohort that share their risk sets, in the order of their times. */
export interface Stratum {
  readonly rows: Int32Array;
  readonly cohort: StudyRows;
}

/** Those with no event are left out, since they add nothing to any comparison. */
export function strataOf(cohort: StratifiedRows): Stratum[] {
  const byTime = order(cohort.time);
  const members = cohort.strata ? groupRows(gather(cohort.strata, byTime)).values() : [range(byTime.length)];
  return [...members]
    .map((places) => gather(byTime, places))
    .filter((rows) => rows.some((row) => cohort.event[row]))
    .map((rows) => ({ rows, cohort: selectCohort(cohort, rows) }));
}

/** The middle of a sandwich variance, from each stratum's `count` columns of scores. A cluster may span strata. */
export function productsAcross<Part extends Stratum>(
  cohort: StudyRows,
  strata: readonly Part[],
  count: number,
  scoresOf: (stratum: Part, column: number) => Float64Array,
): Float64Array {
  const scores = Array.from(range(count), (column) => {
    const all = new Float64Array(cohort.time.length);
    for (const stratum of strata)
      for (const [i, score] of scoresOf(stratum, column).entries()) all[stratum.rows[i]] = score;
    return all;
  });
  return clusterProducts(cohort, scores);
}

export function addTo(total: Float64Array, part: Float64Array): void {
  for (let i = 0; i < part.length; i++) total[i] += part[i];
}
