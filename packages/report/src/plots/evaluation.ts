import * as Plot from "@observablehq/plot";
import { rounded } from "@tcsurv/core/support";
import type { Evaluation } from "../results.ts";
import { colours } from "../style.ts";
import { timeUnit } from "../wording.ts";
import { asPercent, draw, label, legend, listLayout } from "./draw.ts";

export function subgroupPlot({ coverage, subgroups, promise }: Evaluation, width: number): string {
  const target = 1 - promise.alpha;
  const groups = [
    { name: "all rows", ...coverage },
    ...subgroups.map((group) => ({ name: `${group.column}: ${group.level}`, ...group })),
  ];
  const points = groups.map(({ estimate, interval: [low, high] }, y) => ({
    y,
    estimate,
    low,
    high,
    colour: high < target ? colours.accent : colours.main,
  }));
  return draw("Coverage overall and by subgroup", {
    ...listLayout(
      groups.map(({ name }) => name),
      width,
    ),
    x: {
      label: "Coverage",
      domain: [Math.min(target - 0.05, ...points.map(({ low }) => low)), 1],
      nice: true,
      clamp: true,
      grid: true,
      ticks: width / 120,
      tickFormat: asPercent,
    },
    color: { type: "identity" },
    marks: [
      Plot.ruleX([target], { strokeDasharray: "5 4" }),
      Plot.ruleY(points, { y: "y", x1: "low", x2: "high", stroke: "colour", strokeWidth: 2 }),
      Plot.dot(points, { y: "y", x: "estimate", fill: "colour", r: 4 }),
    ],
  });
}

export function calibrationPlot({ model, at }: Evaluation, width: number): string {
  const points = model.calibration.filter(({ observed }) => observed !== null);
  const share = { domain: [0, 1], grid: true, ticks: 5, tickFormat: asPercent };
  return draw("Observed against predicted survival", {
    width: Math.min(width, 420),
    height: 360,
    x: { ...share, label: `Predicted chance of outlasting time ${rounded(at)}` },
    y: { ...share, label: "Observed share" },

    marks: [
      Plot.line(
        [
          [0, 0],
          [1, 1],
        ],
        { stroke: colours.muted, strokeDasharray: "5 4" },
      ),
      Plot.line(points, { x: "predicted", y: "observed", stroke: colours.main }),
      Plot.dot(points, { x: "predicted", y: "observed", fill: colours.main, r: 4 }),
    ],
  });
}

export function brierPlot({ model, kaplanMeier, times, outcome }: Evaluation, width: number): string {
  const line = ({ brier }: Evaluation["model"], stroke: string): Plot.Markish =>
    Plot.line(
      times.map((time, j) => [time, brier[j]]),
      { stroke, strokeWidth: 2, marker: "dot" },
    );
  return draw("Brier score over time", {
    width,
    x: { label: `Time (${label(timeUnit(outcome))})`, zero: true, ticks: 5 },
    y: { label: "Brier score", zero: true, nice: true, grid: true, ticks: 5 },
    marks: [
      line(kaplanMeier, colours.muted),
      line(model, colours.main),
      ...legend(
        [
          ["Kaplan–Meier", colours.muted],
          ["model", colours.main],
        ],
        "bottom-right",
      ),
    ],
  });
}

export function importancePlot({ importance }: Evaluation, width: number): string {
  const shown = importance.slice(0, 20);
  return draw("Importance of each column", {
    ...listLayout(
      shown.map(({ column }) => column),
      width,
    ),
    x: { label: "Rise in integrated Brier score", nice: true, grid: true, ticks: width / 130 },
    marks: [Plot.barX(shown, { y: (_, i) => i, x: "increase", fill: colours.main }), Plot.ruleX([0])],
  });
}
