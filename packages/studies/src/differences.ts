import { passes } from "@tcsurv/calibration/internal";
import { sum } from "@tcsurv/core/numerics";
import { mean } from "@tcsurv/core/support";
import type { CellResult } from "./summary.ts";

/** The mean of a difference over the data sets. */
interface PairedDifference {
  readonly difference: number;
  /** From the spread of each data set's own difference. Null with one data set. */
  readonly standardError: number | null;
}

/** One cell less an earlier one, on the same data sets. */
export interface StudyDifference {
  readonly setting: string;
  readonly n: number;
  readonly method: string;
  readonly library?: string;
  readonly cases?: string;
  /** The cell that is subtracted. */
  readonly reference: { readonly method: string; readonly library?: string };
  readonly reps: number;
  readonly trueCoverage: PairedDifference;
  readonly share: PairedDifference;
  readonly meanBound: PairedDifference;
}

export function pairedDifferences(byCell: readonly CellResult[][], alpha: number): StudyDifference[] {
  return byCell.flatMap((results, k) =>
    byCell
      .slice(0, k)
      .filter(([earlier]) => areComparable(results[0], earlier))
      .map((references) => differenceOf(results, references, alpha)),
  );
}

/** Such cells have a result for just the same data sets. */
function areComparable(one: CellResult, other: CellResult): boolean {
  const hasSameCases = one.setting === other.setting && one.n === other.n && one.cases === other.cases;
  return hasSameCases && (one.method === other.method || one.library === other.library);
}

function differenceOf(results: CellResult[], references: CellResult[], alpha: number): StudyDifference {
  const reps = results.length;
  const paired = (measure: (result: CellResult) => number): PairedDifference => {
    const differences = results.map((result, rep) => measure(result) - measure(references[rep]));
    const difference = mean(differences);
    const squares = sum(differences.map((value) => (value - difference) ** 2));
    return { difference, standardError: reps > 1 ? Math.sqrt(squares / (reps - 1) / reps) : null };
  };
  const namesOf = ({ method, library }: CellResult): StudyDifference["reference"] => ({
    method,
    ...(library && { library }),
  });
  const { setting, n, cases } = results[0];
  return {
    setting,
    n,
    ...namesOf(results[0]),
    ...(cases && { cases }),
    reference: namesOf(references[0]),
    reps,
    trueCoverage: paired(({ trueCoverage }) => trueCoverage),
    share: paired(({ trueCoverage }) => Number(passes(trueCoverage, alpha))),
    meanBound: paired(({ meanBound }) => meanBound),
  };
}
