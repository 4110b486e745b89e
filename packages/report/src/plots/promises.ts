import * as Plot from "@observablehq/plot";
import type { OwnWords } from "@tcsurv/dataset";
import type { FitSummary, Incidence, RemainingLife } from "../results.ts";
import { colours } from "../style.ts";
import { eventWords, timeUnit } from "../wording/figures.ts";
import { asPercent, draw, label, lookOf } from "./draw.ts";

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
      label: `Time ${isSinceEntry ? "since entry" : "event-free so far"} (${label(timeUnit(summary))})`,
      ticks: width / 100,
    },
    y: {
      label: `Bound, counted from then (${label(timeUnit(summary))})`,
      zero: true,
      nice: true,
      grid: true,
      ticks: 5,
    },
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
  words: OwnWords,
  width: number,
): string {
  const series = [label(eventWords(words)), "competing events"].map((name, k) => ({ name, ...lookOf(k) }));
  const line = (shares: readonly number[], k: number): Plot.Markish =>
    Plot.line([[0, 0], ...times.map((time, j) => [time, shares[j]])], {
      curve: "step-after",
      ...lookOf(k),
      strokeWidth: 2,
    });
  return draw(
    "Cumulative incidence of the event and of competing events",
    {
      width,
      x: { label: `Time (${label(unit)})`, ticks: width / 100 },
      y: {
        label: "Cumulative incidence",
        domain: [0, 1],
        grid: true,
        ticks: 5,
        tickFormat: asPercent,
      },
      marks: [
        Plot.ruleY([alpha], { stroke: colours.muted, strokeDasharray: "5 4" }),
        line(event, 0),
        line(competing, 1),
      ],
    },
    series,
  );
}
