import * as Plot from "@observablehq/plot";
import type { Evaluation } from "../results.ts";
import { colours } from "../style.ts";
import { asPercent, draw, listLayout } from "./draw.ts";

/** An estimate of coverage, with the ends of its line. */
interface NamedCoverage extends Pick<Evaluation["coverage"], "estimate" | "interval"> {
  readonly name: string;
}

export function subgroupPlot({ coverage, subgroups, promise }: Evaluation, width: number): string {
  const named = subgroups.map((group) => ({
    ...group,
    name: `${group.column}: ${group.name ?? group.level}`,
  }));
  return coverageListPlot([{ name: "all rows", ...coverage }, ...named], promise.alpha, width);
}

export function coverageListPlot(
  groups: readonly NamedCoverage[],
  alpha: number,
  width: number,
  title = "Coverage by group",
): string {
  const target = 1 - alpha;
  const points = groups.map(({ estimate, interval: [low, high] }, y) => ({
    y,
    estimate,
    low,
    high,
    colour: high < target ? colours.accent : colours.main,
  }));
  return draw(title, {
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
