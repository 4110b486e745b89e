import * as Plot from "@observablehq/plot";
import { greatest } from "@tcsurv/core/support";
import type { Comparison } from "../comparison.ts";
import { colours } from "../style.ts";
import { elapsedUnit } from "../wording/figures.ts";
import { draw, label, listLayout } from "./draw.ts";

const layoutOf = ({ candidates }: Comparison, width: number): Plot.PlotOptions =>
  listLayout(
    candidates.map(({ name }) => name),
    width,
  );

export function differencePlot(comparison: Comparison, width: number): string {
  const points = comparison.candidates.map(({ brier: { difference, standardError } }, y) => ({
    y,
    difference,
    low: difference - 2 * standardError,
    high: difference + 2 * standardError,
  }));
  const reach = greatest(points.flatMap(({ low, high }) => [-low, high])) || 0.01;
  return draw("Each candidate's Brier score less the first one's", {
    ...layoutOf(comparison, width),
    x: {
      label: "Brier score, less the first's",
      domain: [-reach, reach],
      nice: true,
      grid: true,
      ticks: width / 140,
    },
    marks: [
      Plot.ruleX([0], { strokeDasharray: "5 4" }),
      Plot.ruleY(points, { y: "y", x1: "low", x2: "high", stroke: colours.main, strokeWidth: 2 }),
      Plot.dot(points, { y: "y", x: "difference", fill: colours.main, r: 4 }),
    ],
  });
}

export function medianBoundPlot(comparison: Comparison, width: number): string {
  return draw("Each candidate's median bound", {
    ...layoutOf(comparison, width),
    x: {
      label: `Median bound (${label(elapsedUnit(comparison), 36)})`,
      nice: true,
      grid: true,
      ticks: width / 140,
    },
    marks: [Plot.barX(comparison.candidates, { y: (_, k) => k, x: "medianBound", fill: colours.main })],
  });
}
