import { range, sum } from "@tcsurv/core/numerics";
import { chiSquareTail } from "@tcsurv/core/support";
import { adjusted, binned, byTick, edgesOf, type LexisTable } from "./lexis.ts";
import { poissonFit } from "./poisson.ts";

/** One account of how events seen over events expected move with a date. */
export interface Shape {
  /** A "turn" changes its slope once, and a "spell" its level twice. */
  readonly kind: "flat" | "line" | "step" | "turn" | "spell";
  /** The ticks at which it changes. */
  readonly changes: readonly number[];
  /** If it also has events that are yet to be reported: their mean delay, in ticks. */
  readonly delay?: number;
  /** Twice the log-likelihood that it adds to a flat hazard, and what a search for such a shape can gain by chance. */
  readonly gain: number;
  readonly cost: number;
  /** What the gain was divided by, where periods differ at random. */
  readonly scatter?: number;
  /** The logarithm of the real hazard, up to a constant, at any tick. Past the last, it goes on as it was. */
  levelAt(tick: number): number;
}

/** By chance, each is exceeded in about one file of 200, or of 100 for a line. */
const costs = { flat: 0, line: 6.3, step: 14, turn: 17.5, spell: 24, latest: 10, late: 8.5, clearRise: 1 };
const mostBins = 48;

type Term = (tick: number) => number;

/** The best shape of each kind. The variance of a count is `dispersion` times its mean. Cohorts are not reported late, nor have spells. */
export function shapesOf(table: LexisTable, dispersion: number, ofCohorts = false): Shape[] {
  const edges = edgesOf(table, mostBins);
  const bins = binned(table, edges);
  const span = table.ticks - edges[0];
  const middles = Float64Array.from(edges.subarray(1), (end, k) => (edges[k] + end - 1) / 2);
  const line: Term = (tick) => (tick - table.ticks) / span;
  const stepAt =
    (edge: number): Term =>
    (tick) =>
      Number(tick >= edge);
  const bendAt =
    (edge: number): Term =>
    (tick) =>
      Math.max(0, tick - edge) / span;

  const fitted = (
    kind: Shape["kind"],
    changes: number[],
    terms: Term[],
    cost = costs[kind],
    delay?: number,
  ): Shape => {
    const offset =
      delay === undefined ? undefined : middles.map((tick) => Math.log(reportedShare(table, tick, delay)));
    const { coefficients, gain } = poissonFit(
      bins,
      terms.map((term) => middles.map(term)),
      offset,
    );
    const levelAt = (tick: number): number => sum(terms.map((term, j) => coefficients[j] * term(tick)));
    // Once a rise is beyond doubt, a line is the cautious account of it, and another must beat it clearly.
    const isRising =
      kind === "line" && delay === undefined && coefficients[0] > 0 && gain > 2 * cost * dispersion;
    return {
      kind,
      changes,
      delay,
      gain: gain / dispersion,
      cost: isRising ? costs.clearRise : cost,
      levelAt,
    };
  };
  const bestOf = (shapes: Shape[]): Shape[] => shapes.sort((a, b) => b.gain - a.gain).slice(0, 1);
  const termsOf = ({ kind, changes }: Pick<Shape, "kind" | "changes">): Term[] =>
    ({
      flat: [],
      line: [line],
      step: changes.map(stepAt),
      spell: changes.map(stepAt),
      turn: [line, ...changes.map(bendAt)],
    })[kind];
  const among = (kind: Shape["kind"], candidates: number[][], cost?: number): Shape[] =>
    bestOf(candidates.map((changes) => fitted(kind, changes, termsOf({ kind, changes }), cost)));

  // Each side of a change must have had a few events to expect.
  const expected = byTick(bins, bins.expected);
  const between = (from: number, to: number): number =>
    sum(expected.filter((_, k) => edges[k] >= from && edges[k] < to)) / dispersion;
  const inner = [...edges].filter((edge) => Math.min(between(0, edge), between(edge, Infinity)) >= 5);
  const coarse = inner.filter((_, k) => (inner.length - k) % 3 === 0 || inner.length < 16);
  const pairs = coarse.flatMap((from) =>
    coarse.flatMap((to) => (between(from, to) >= 5 ? [[from, to]] : [])),
  );
  const latest = inner.filter((edge) => edge >= table.ticks - span / 12).slice(0, 1);
  const shapes = [
    ...among("flat", [[]]),
    ...among("line", [[]]),
    ...among(
      "step",
      inner.map((edge) => [edge]),
    ),
    // The latest period is the first that anyone would look at, so it needs no search.
    ...among(
      "step",
      latest.map((edge) => [edge]),
      costs.latest,
    ),
    ...among(
      "turn",
      coarse.filter((edge) => edge < table.ticks - span / 10).map((edge) => [edge]),
    ),
    ...among("spell", ofCohorts ? [] : pairs),
  ];
  if (ofCohorts) return shapes;
  const delays = Array.from(range(11), (k) => span / 5 / 1.5 ** k).filter((delay) => delay >= 0.3);
  const late = shapes.flatMap((shape) =>
    bestOf(
      delays.map((delay) =>
        fitted(shape.kind, [...shape.changes], termsOf(shape), shape.cost + costs.late, delay),
      ),
    ),
  );
  return [...shapes, ...late];
}

/** Of a tick's events, by the end of the file. */
export const reportedShare = ({ ticks }: LexisTable, tick: number, delay: number): number =>
  -Math.expm1(-(ticks - 0.5 - tick) / delay);

/** For shapes of two tables of the same events, whose scatter may differ. */
export const beats = (shape: Shape, other: Shape): boolean =>
  shape.gain * (shape.scatter ?? 1) - shape.cost > other.gain * (other.scatter ?? 1) - other.cost + 2;

/** The simplest that no other clearly beats. */
export const simplestOf = (shapes: readonly Shape[]): Shape =>
  shapes.reduce((best, shape) => (shape.gain - shape.cost > best.gain - best.cost ? shape : best));

/** The table, with the events that a shape expects. */
export const underShape = (table: LexisTable, { levelAt, delay }: Shape): LexisTable =>
  adjusted(
    table,
    (tick) => Math.exp(levelAt(tick)) * (delay === undefined ? 1 : reportedShare(table, tick, delay)),
  );

/** How much more than `dispersion` allows the periods scatter about their expectation, or 1 if that may be chance. */
export function excessScatter(table: LexisTable, dispersion: number): number {
  const bins = binned(table, edgesOf(table, mostBins / 2));
  const seen = byTick(bins, bins.seen);
  const terms = Array.from(byTick(bins, bins.expected), (expected, k) =>
    expected >= 5 * dispersion ? (seen[k] - expected) ** 2 / expected / dispersion : [],
  ).flat();
  const freedom = terms.length - 3;
  return freedom > 3 && chiSquareTail(sum(terms), freedom) < 0.01 ? sum(terms) / freedom : 1;
}
