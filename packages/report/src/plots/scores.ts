import * as Plot from "@observablehq/plot";
import { rounded } from "@tcsurv/core/support";
import type { Scores } from "../results.ts";
import { colours } from "../style.ts";
import type { Comparison } from "../wording.ts";
import { asPercent, draw, label, legend } from "./draw.ts";

/** In the order of drawing, so that the model lies on top. */
function seriesOf({
  model,
  cox,
  kaplanMeier,
}: Comparison): { name: string; colour: string; scores: Scores }[] {
  return [
    { name: "Kaplan–Meier", colour: colours.muted, scores: kaplanMeier },
    ...(cox ? [{ name: "Cox", colour: colours.accent, scores: cox }] : []),
    { name: "model", colour: colours.main, scores: model },
  ];
}

function legendOf(comparison: Comparison): Plot.Markish[] {
  return legend(
    seriesOf(comparison).map(({ name, colour }) => [name, colour]),
    "bottom-right",
  );
}

export function calibrationPlot(comparison: Comparison, width: number): string {
  const share = { domain: [0, 1], grid: true, ticks: 5, tickFormat: asPercent };
  const marks = seriesOf(comparison).flatMap(({ colour, scores }) => {
    const points = scores.calibration.filter(({ observed }) => observed !== null);
    return [
      Plot.line(points, { x: "predicted", y: "observed", stroke: colour }),
      Plot.dot(points, {
        x: "predicted",
        y: "observed",
        fill: colour,
        r: scores === comparison.model ? 4 : 3,
      }),
    ];
  });
  const diagonal = [0, 1].map((end) => [end, end]);
  return draw("Observed against predicted survival", {
    width: Math.min(width, 420),
    height: 360,
    x: { ...share, label: `Predicted chance of outlasting time ${rounded(comparison.at)}` },
    y: { ...share, label: "Observed share" },
    marks: [
      Plot.line(diagonal, { stroke: colours.muted, strokeDasharray: "5 4" }),
      ...marks,
      ...legendOf(comparison),
    ],
  });
}

export function brierPlot(comparison: Comparison, unit: string, width: number): string {
  const lines = seriesOf(comparison).map(({ colour, scores }) =>
    Plot.line(
      comparison.times.map((time, j) => [time, scores.brier[j]]),
      { stroke: colour, strokeWidth: 2, marker: "dot" },
    ),
  );
  return draw("Brier score over time", {
    width,
    x: { label: `Time (${label(unit)})`, zero: true, ticks: 5 },
    y: { label: "Brier score", zero: true, nice: true, grid: true, ticks: 5 },
    marks: [...lines, ...legendOf(comparison)],
  });
}
