import * as Plot from "@observablehq/plot";
import { rounded } from "@tcsurv/core/support";
import type { ExampleCurve, FitSummary } from "../results.ts";
import { colours, palette } from "../style.ts";
import { timeUnit } from "../wording.ts";
import { asPercent, draw, label, legend } from "./draw.ts";

export function coveragePlot({ table, coverage, promise, interval }: FitSummary, width: number): string {
  const target = 1 - promise.alpha;
  const shown = table.filter(({ tau }) => tau > 0 && tau <= Math.max(2 * promise.alpha, 1.5 * coverage.tau));
  const lowest = Math.max(0, Math.min(target - promise.alpha / 2, ...shown.map(({ limit }) => limit)));
  return draw("Estimated coverage and its lower confidence limit against τ", {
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
      Plot.text([coverage], {
        x: "tau",
        text: ({ tau }) => `chosen: ${tau < 1e-9 ? 0 : tau}`,
        frameAnchor: "bottom",
        textAnchor: "start",
        dx: 6,
        dy: -6,
      }),
      ...legend([
        ["estimate", colours.main],
        ["lower limit", colours.accent],
        [`promised ${asPercent(target)}`, colours.muted],
      ]),
    ],
  });
}

export function spreadPlot(summary: FitSummary, width: number): string {
  const { bounds } = summary;
  const points = [
    { bound: 0, share: 1 },
    ...bounds.percentiles.map((bound, k) => ({ bound, share: 1 - k / 100 })),
  ];
  return draw("The share of rows whose bound reaches each time", {
    width,
    height: 230,
    x: {
      label: `Bound (${label(timeUnit(summary))})`,
      domain: [0, bounds.percentiles[100] || 1],
      nice: true,
      ticks: 5,
    },
    y: { label: "Rows with at least this bound", grid: true, ticks: 4, tickFormat: asPercent },
    marks: [
      Plot.areaY(points, { x: "bound", y1: 0, y2: "share", fill: colours.pale }),
      Plot.line(points, { x: "bound", y: "share", stroke: colours.main, strokeWidth: 2 }),
    ],
  });
}

export function curvesPlot(
  examples: readonly ExampleCurve[],
  unit: string,
  width: number,
  chance = "Chance of lasting beyond this time",
): string {
  // With delayed entry the curves begin long after 0.
  const startOf = (times: readonly number[]): number =>
    times[0] > (times[times.length - 1] - times[0]) / 10 ? times[0] : 0;
  const staysHigh = examples.some(({ survival }) => survival[Math.floor(0.9 * survival.length)] > 0.75);
  const marks = examples.flatMap(({ times, survival, lowerBound, upperBound }, i) => {
    const atBounds = [lowerBound, ...(upperBound === undefined ? [] : [upperBound])].map(
      (bound): [number, number] => [bound, survival[times.findLastIndex((time) => time <= bound)] ?? 1],
    );
    return [
      Plot.line([[startOf(times), 1], ...times.map((time, j) => [time, survival[j]])], {
        curve: "step-after",
        stroke: palette[i],
        strokeWidth: 2,
      }),
      ...atBounds.map((at) => Plot.line([[at[0], 0], at], { stroke: palette[i], strokeDasharray: "3 3" })),
      Plot.dot(atBounds, { fill: palette[i], stroke: "white", r: 5 }),
    ];
  });
  return draw("Survival curves with their bounds", {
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
    marks: [
      ...marks,
      ...legend(
        examples.map((example, i) => [
          `${label(example.label)}: ${example.upperBound === undefined ? `bound ${rounded(example.lowerBound)}` : `${rounded(example.lowerBound)} to ${rounded(example.upperBound)}`}`,
          palette[i],
        ]),
        staysHigh || examples.some(({ times }) => startOf(times) > 0) ? "bottom-left" : "top-right",
      ),
    ],
  });
}
