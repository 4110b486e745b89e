import * as Plot from "@observablehq/plot";
import type { FitSummary, Incidence, RemainingLife } from "../results.ts";
import { colours } from "../style.ts";
import { timeUnit } from "../wording.ts";
import { asPercent, draw, label, legend } from "./draw.ts";

export function remainingPlot(summary: FitSummary, life: readonly RemainingLife[], width: number): string {
  const points = life.map(({ survived, remaining: [low, median, high] }) => ({
    survived,
    low,
    median,
    high,
  }));
  const isSinceEntry = summary.outcome.entry !== undefined && summary.outcome.subject === undefined;
  return draw("The remaining time that is promised, against the time survived", {
    width,
    x: {
      label: `Time ${isSinceEntry ? "since entry" : "survived"} (${label(timeUnit(summary))})`,
      ticks: width / 100,
    },
    y: { label: "Promised to last this much longer", zero: true, nice: true, grid: true, ticks: 5 },
    marks: [
      Plot.areaY(points, { x: "survived", y1: "low", y2: "high", fill: colours.pale }),
      Plot.line(points, { x: "survived", y: "median", stroke: colours.main, strokeWidth: 2, marker: "dot" }),
    ],
  });
}

export function incidencePlot(
  { times, event, competing }: Incidence,
  alpha: number,
  unit: string,
  width: number,
): string {
  const line = (shares: readonly number[], stroke: string): Plot.Markish =>
    Plot.line([[0, 0], ...times.map((time, j) => [time, shares[j]])], {
      curve: "step-after",
      stroke,
      strokeWidth: 2,
    });
  return draw("Cumulative incidence of the event and of competing events", {
    width,
    x: { label: `Time (${label(unit)})`, ticks: width / 100 },
    y: {
      label: "Share that has ended this way",
      domain: [0, 1],
      grid: true,
      ticks: 5,
      tickFormat: asPercent,
    },
    marks: [
      Plot.ruleY([alpha], { stroke: colours.muted, strokeDasharray: "5 4" }),
      line(competing, colours.accent),
      line(event, colours.main),
      ...legend(
        [
          ["the event", colours.main],
          ["competing events", colours.accent],
        ],
        "top-left",
      ),
    ],
  });
}
