import { gather, range, sum } from "@tcsurv/core/numerics";
import { type CaseData, selectCases } from "@tcsurv/core/support";

/** The cases of a table, in which a row may stand for several. */
export interface Cases {
  /** Without features. */
  readonly data: CaseData;
  /** The table's row for each row of `data`. */
  readonly rows: Int32Array;
  /** Only with very many cases: how many each row of `data` stands for. Its weight is that of them all. */
  readonly counts?: Float64Array;
}

/** Up to this many cases, each gets a row of its own. */
const mostExpanded = 100_000;
/** Beyond it they go in about this many lots, all of which can be held out. */
const lots = 18_000;

export function casesOf(byRow: CaseData, counts: Float64Array | undefined): Cases {
  if (!counts) return { data: byRow, rows: range(byRow.time.length) };
  const total = sum(counts);
  // Half of the lots follow the counts and half go evenly, so that a rare kind of row reaches every fold too.
  const shares = counts.map((count) =>
    total <= mostExpanded
      ? count
      : Math.min(count, Math.ceil((lots / 2) * (count / total + 1 / counts.length))),
  );
  const rows = new Int32Array(sum(shares));
  const sizes = new Float64Array(rows.length);
  for (let row = 0, i = 0; row < counts.length; row++) {
    for (let lot = 0; lot < shares[row]; lot++, i++) {
      rows[i] = row;
      sizes[i] = Math.floor(counts[row] / shares[row]) + Number(lot < counts[row] % shares[row]);
    }
  }
  const data = selectCases(byRow, rows);
  if (rows.length === total) return { data, rows };
  return {
    data: { ...data, weights: data.weights.map((weight, i) => weight * sizes[i]) },
    rows,
    counts: sizes,
  };
}

/** How many cases the given rows of `data` stand for. */
export function caseCount(
  { data, counts }: Cases,
  rows: ArrayLike<number> = range(data.time.length),
): number {
  return counts ? sum(gather(counts, rows)) : rows.length;
}
