import * as Plot from "@observablehq/plot";
import type { Forecast } from "../outlook.ts";
import type { Outturn } from "../outturn.ts";
import type { Drift } from "../results.ts";
import { colours } from "../style.ts";
import { timeUnit } from "../wording/figures.ts";
import { draw, label, listLayout } from "./draw.ts";

export function countPlot(forecast: Omit<Forecast, "cases">, width: number): string {
  const points = [{ within: 0, expected: 0, lower: 0, upper: 0 }, ...forecast.curve];
  return draw("The number of events to expect, by the time ahead", {
    width,
    x: { label: `Time ahead (${label(timeUnit(forecast))})`, ticks: width / 100 },
    y: { label: "Events among the cases at risk", nice: true, grid: true, ticks: 5 },
    marks: [
      Plot.areaY(points, { x: "within", y1: "lower", y2: "upper", fill: colours.pale }),
      Plot.line(points, { x: "within", y: "expected", stroke: colours.main, strokeWidth: 2 }),
      Plot.dot(
        forecast.curve.filter(({ within }) => forecast.within.includes(within)),
        { x: "within", y: "expected", fill: colours.main, r: 4 },
      ),
    ],
  });
}

export function outturnPlot(
  outturns: readonly (Outturn & { readonly name: string })[],
  width: number,
): string {
  const points = outturns.map(({ forecast }, y) => ({ ...forecast, y }));
  return draw("Each forecast against its outcome", {
    ...listLayout(
      outturns.map(({ name }) => name),
      width,
    ),
    height: 70 + 30 * outturns.length,
    x: { label: "Events", zero: true, nice: true, grid: true, ticks: width / 100 },
    marks: [
      Plot.ruleY(points, {
        y: "y",
        x1: "lower",
        x2: "upper",
        stroke: colours.main,
        strokeOpacity: 0.3,
        strokeWidth: 14,
      }),
      Plot.tickX(points, { y: "y", x: "expected", stroke: colours.main, strokeWidth: 2, inset: 4 }),
      Plot.dot(points, { y: "y", x: "seen", fill: colours.accent, stroke: "white", r: 6 }),
    ],
  });
}

export function driftPlot({ periods }: Drift, width: number): string {
  const points = periods.map(({ year, seen, expected, standardError }) => ({
    year,
    ratio: seen / expected,
    margin: (2 * standardError) / expected,
  }));
  return draw("Events seen over events expected, by period", {
    width,
    height: 240,
    x: { label: "Year", ticks: 4, tickFormat: (year: number) => String(Number(year.toFixed(2))), inset: 10 },
    y: {
      label: "Events seen ÷ expected",
      domain: [0, Math.max(2, ...points.map(({ ratio }) => 1.15 * ratio))],
      clamp: true,
      grid: true,
      ticks: 4,
    },
    marks: [
      Plot.ruleY([1], { strokeDasharray: "5 4" }),
      Plot.ruleX(points, {
        x: "year",
        y1: ({ ratio, margin }) => ratio - margin,
        y2: ({ ratio, margin }) => ratio + margin,
        stroke: colours.main,
        strokeWidth: 2,
      }),
      Plot.dot(points, { x: "year", y: "ratio", fill: colours.main, r: 4 }),
    ],
  });
}
