import { countBelow, gather, range } from "@tcsurv/core/numerics";
import { distributionOf, rounded } from "@tcsurv/core/support";
import type { Subgroups } from "@tcsurv/metrics/internal";

export interface OrderedSubgroups extends Subgroups {
  /** The distinct levels, as they should be listed. */
  readonly order: readonly string[];
}

/** Numbers in bands, which end at the quantiles with these rising `shares`. */
export function divideAt(
  shares: readonly number[],
  column: string,
  values: Float64Array,
  weights: Float64Array,
  show: (cut: number) => string = rounded,
): OrderedSubgroups {
  const known = range(values.length).filter((row) => !Number.isNaN(values[row]));
  const cuts = [
    ...new Set(shares.map(distributionOf(gather(values, known), gather(weights, known)).quantile)),
  ];
  // More digits where two cuts would read alike.
  const shown = cuts.map((cut) =>
    new Set(cuts.map((one) => show(one))).size < cuts.length ? String(cut) : show(cut),
  );
  const bands = shown.map((cut, k) => (k === 0 ? `≤ ${cut}` : `> ${shown[k - 1]} to ${cut}`));
  const order = [...bands, `> ${shown.at(-1)}`, "(missing)"];
  const levels = Array.from(
    values,
    (value) => order[Number.isNaN(value) ? cuts.length + 1 : countBelow(cuts, value)],
  );
  return { column, levels, order };
}
