import * as Plot from "@observablehq/plot";
import { groupRows } from "@tcsurv/core/numerics";
import { lowerBoundText, upperBoundText } from "@tcsurv/core/support";
import type { ExampleCurve, FitSummary } from "../results.ts";
import { colours, palette } from "../style.ts";
import { elapsedUnit } from "../wording/figures.ts";
import { ahead } from "../wording/fit.ts";
import { asPercent, draw, label, lookOf } from "./draw.ts";

export function coveragePlot({ table, coverage, promise, interval }: FitSummary, width: number): string {
  const target = 1 - promise.alpha;
  const shown = table.filter(({ tau }) => tau > 0 && tau <= Math.max(2 * promise.alpha, 1.5 * coverage.tau));
  const lowest = Math.max(0, Math.min(target - promise.alpha / 2, ...shown.map(({ limit }) => limit)));
  return draw(
    "Estimated coverage and its lower confidence limit against τ",
    {
      width,
      x: {
        label: interval
          ? "τ, the share of each curve left outside"
          : "τ, the quantile taken as each row's bound",
        zero: true,
        ticks: 5,
      },
      y: {
        label: "Coverage",
        domain: [lowest, 1],
        nice: true,
        clamp: true,
        grid: true,
        ticks: 6,
        tickFormat: asPercent,
      },
      marks: [
        Plot.areaY(shown, { x: "tau", y1: "limit", y2: "estimate", fill: colours.pale }),
        Plot.ruleY([target], { stroke: colours.muted, strokeDasharray: "5 4" }),
        Plot.line(shown, { x: "tau", y: "estimate", stroke: colours.main, strokeWidth: 2 }),
        Plot.line(shown, { x: "tau", y: "limit", stroke: colours.accent, strokeWidth: 2 }),
        Plot.ruleX([coverage.tau]),
        Plot.dot([coverage], {
          x: "tau",
          y: promise.guarantee === "marginal" ? "estimate" : "limit",
          fill: "currentColor",
          r: 4,
        }),
      ],
    },
    [
      { name: "estimate", stroke: colours.main },
      { name: "lower limit", stroke: colours.accent },
      { name: `promised ${asPercent(target)}`, stroke: colours.muted, strokeDasharray: "5 4" },
      { name: `chosen: ${coverage.tau < 1e-9 ? 0 : coverage.tau}`, stroke: "currentColor" },
    ],
  );
}

export function spreadPlot(summary: FitSummary, width: number): string {
  const percentiles = ahead(summary);
  const top = percentiles[100] || 1;
  // Whole widths, so that bounds in whole steps fall evenly into the bars.
  const step = summary.timeStep ?? (percentiles.every(Number.isInteger) ? 1 : top / 1e6);
  const bar = step * Math.ceil(top / step / 20);
  const bars = Array.from(groupRows(percentiles.map((bound) => Math.round(bound / bar))), ([k, members]) => ({
    from: (k - 0.45) * bar,
    to: (k + 0.45) * bar,
    share: members.length / percentiles.length,
  }));
  return draw("A histogram of the bounds", {
    width,
    height: 210,
    x: { label: `Bound (${label(elapsedUnit(summary), 44)})`, zero: true, ticks: 5 },
    y: { label: "Share of cases with this bound", grid: true, nice: true, ticks: 4, tickFormat: asPercent },
    marks: [Plot.rectY(bars, { x1: "from", x2: "to", y: "share", fill: colours.main }), Plot.ruleY([0])],
  });
}

export function curvesPlot(
  examples: readonly ExampleCurve[],
  unit: string,
  width: number,
  chance = "Survival: the chance of being event-free",
  digits?: number,
): string {
  // With delayed entry the curves begin long after 0.
  const startOf = (times: readonly number[]): number =>
    times[0] > (times[times.length - 1] - times[0]) / 10 ? times[0] : 0;
  const marks = examples.flatMap(({ times, survival, lowerBound, upperBound }, i) => {
    const atBounds = [lowerBound, ...(upperBound === undefined ? [] : [upperBound])].map(
      (bound): [number, number] => [bound, survival[times.findLastIndex((time) => time <= bound)] ?? 1],
    );
    return [
      Plot.line([[startOf(times), 1], ...times.map((time, j) => [time, survival[j]])], {
        curve: "step-after",
        ...lookOf(i),
        strokeWidth: 2,
      }),
      ...atBounds.map((at) => Plot.line([[at[0], 0], at], { stroke: palette[i], strokeOpacity: 0.4 })),
      Plot.dot(atBounds, { fill: palette[i], stroke: "white", r: 6 - Math.min(i, 3) }),
    ];
  });
  return draw(
    "Survival curves with their bounds",
    {
      width,
      height: 310,
      x: { label: `Time (${label(unit)})`, ticks: width / 100 },
      y: {
        label: chance,
        domain: [0, 1],
        grid: true,
        ticks: 5,
        tickFormat: asPercent,
      },
      marks,
    },
    examples.map((example, i) => ({
      name: `${label(example.label)}: ${boundsWords(example, startOf(example.times), digits)}`,
      ...lookOf(i),
    })),
  );
}

function boundsWords({ lowerBound, upperBound }: ExampleCurve, start: number, digits?: number): string {
  const lower = lowerBoundText(lowerBound, digits, lowerBound - start);
  if (upperBound === undefined) return `bound ${lower}`;
  return `${lower} to ${upperBoundText(upperBound, digits, upperBound - start)}`;
}
