import type { CaseCurves } from "../curves/case-curves.ts";

// Say that a case *clears* x if it has no event of interest in the first x steps. Every promise is made of these.
// With S, Q and G read after k steps, the chance of clearing x is R = S(x) + Q(x), and for a case still running
//
//     M(k) = (R − Q(k)) / S(k)    for k < x,    and 1 from x on.
//
// So Σ ΔM / G, and Σ E[ΔM ΔM′] / G for two such martingales, come from three running sums that do not depend on x:
//
//     A = Σ Δ(1 / S) / G        B = Σ Δ(Q / S) / G        C = Σ Δ(Q + Q² / S) / G
//
// The last step is always written out, since S may be 0 there.

/** The martingales of one row at a time. After `read`, each question costs O(1). */
export class Martingales {
  /** After k steps, so that index 0 is the start. */
  private readonly survival: Float64Array;
  private readonly censoring: Float64Array;
  private readonly competing: Float64Array;
  private readonly a: Float64Array;
  private readonly b: Float64Array;
  private readonly c: Float64Array;
  /** Nothing changes after this many steps: S has reached 0, or no later step is wanted. */
  private last = 0;

  constructor(steps: number) {
    const filled = (value: number): Float64Array => new Float64Array(steps + 1).fill(value);
    [this.survival, this.censoring, this.competing] = [filled(1), filled(1), filled(0)];
    [this.a, this.b, this.c] = [filled(0), filled(0), filled(0)];
  }

  /** Takes in the first `steps` steps of a row's curves. */
  read(curves: CaseCurves, steps: number): void {
    const { survival: s, censoring: g, competing: q, a, b, c } = this;
    const { reached, chances } = curves;
    const observed = reached < 0 ? 1 : chances.censoring(reached);
    for (let j = 0; j < steps; j++) {
      s[j + 1] = j > reached ? curves.eventFree(j) : 1;
      g[j + 1] = j > reached ? chances.censoring(j) / observed : 1;
      q[j + 1] = j > reached ? q[j] + curves.competingAt(j) : 0;
    }
    let k = 1;
    for (; k < steps && s[k] > 0; k++) {
      a[k] = a[k - 1] + (1 / s[k] - 1 / s[k - 1]) / g[k - 1];
      if (!chances.competing) continue;
      b[k] = b[k - 1] + (q[k] / s[k] - q[k - 1] / s[k - 1]) / g[k - 1];
      c[k] = c[k - 1] + (q[k] + q[k] ** 2 / s[k] - q[k - 1] - q[k - 1] ** 2 / s[k - 1]) / g[k - 1];
    }
    this.last = k;
  }

  /** M₀: the chance of clearing x. */
  chance(x: number): number {
    return this.survival[x] + this.competing[x];
  }

  /** 1 / G after k steps: what a case stands for that is still observed then. */
  weight(k: number): number {
    return 1 / this.censoring[k];
  }

  /** M(k) for clearing x, of a case that is still running. */
  running(x: number, k: number): number {
    return k >= Math.min(x, this.last) ? 1 : (this.chance(x) - this.competing[k]) / this.survival[k];
  }

  /** M₀ + Σ ΔM / G for clearing x, of a case that was seen to run through k steps. */
  path(x: number, k: number): number {
    const end = Math.min(x, this.last);
    if (end === 0) return 1;
    const before = Math.min(k, end - 1);
    const sum = this.chance(x) * (1 + this.a[before]) - this.b[before];
    return k < end ? sum : sum + (1 - this.running(x, before)) * this.weight(before);
  }

  /** The E[φ φ′] that the curves imply, for clearing x and clearing some y ≥ x. */
  productMoment(x: number, y: number): number {
    const [first, second] = [this.chance(x), this.chance(y)];
    if (x === 0) return second;
    const k = Math.min(x, this.last) - 1;
    const q = this.competing[k];
    const sum = first * second * (1 + this.a[k]) - (first + second) * this.b[k] + this.c[k];
    return sum + (second - q - ((first - q) * (second - q)) / this.survival[k]) * this.weight(k);
  }
}
