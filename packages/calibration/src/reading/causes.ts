/**
 * Q, the chance that a competing event has ended the case, from the curves of the two hazards at the same times. At
 * a tied time the event of interest comes first, as it did when the second curve was fitted, so the product of the two
 * is the chance of no event at all. With Kaplan–Meier's curves this is the Aalen–Johansen estimate.
 */
export function competingChances(
  own: (step: number) => number,
  others: Float64Array,
  chances: Float64Array = new Float64Array(others.length),
): Float64Array {
  for (let k = 0, before = 1, total = 0; k < others.length; before = others[k++]) {
    if (others[k] < before) total += own(k) * (before - others[k]);
    chances[k] = total;
  }
  return chances;
}
