import * as Plot from "@observablehq/plot";
import { rounded } from "@tcsurv/core/support";
import { inUnit, type Timed } from "@tcsurv/dataset/internal";
import type { Scores } from "../results.ts";
import { colours } from "../style.ts";
import type { RivalScores } from "../wording/scores.ts";
import { asPercent, draw, label, lookOf, type Series } from "./draw.ts";

function seriesOf({ model, cox, kaplanMeier }: RivalScores): (Series & { readonly scores: Scores })[] {
  return [
    { name: "model", ...lookOf(0), scores: model },
    ...(cox ? [{ name: "Cox", ...lookOf(1), scores: cox }] : []),
    { name: "Kaplan–Meier", ...lookOf(2), stroke: colours.muted, scores: kaplanMeier },
  ];
}

const legendFor = (comparison: RivalScores): Series[] =>
  seriesOf(comparison).map(({ scores, ...series }) => series);

export function calibrationPlot(comparison: RivalScores, timed: Timed, width: number): string {
  const share = { domain: [0, 1], grid: true, ticks: 5, tickFormat: asPercent };
  const marks = seriesOf(comparison).flatMap(({ stroke, strokeDasharray, scores }) => {
    const points = scores.calibration.filter(({ observed }) => observed !== null);
    return [
      Plot.line(points, { x: "predicted", y: "observed", stroke, strokeDasharray }),
      Plot.dot(points, {
        x: "predicted",
        y: "observed",
        fill: stroke,
        r: scores === comparison.model ? 5 : 3,
      }),
    ];
  });
  const diagonal = [0, 1].map((end) => [end, end]);
  return draw(
    "Observed against predicted survival",
    {
      width: Math.min(width, 420),
      height: 360,
      x: { ...share, label: `Predicted chance of outlasting ${inUnit(rounded(comparison.at), timed)}` },
      y: { ...share, label: "Observed share" },
      marks: [Plot.line(diagonal, { stroke: colours.muted, strokeOpacity: 0.5 }), ...marks],
    },
    legendFor(comparison),
  );
}

export function brierPlot(comparison: RivalScores, unit: string, width: number): string {
  const lines = seriesOf(comparison).map(({ stroke, strokeDasharray, scores }) =>
    Plot.line(
      comparison.times.map((time, j) => [time, scores.brier[j]]),
      { stroke, strokeDasharray, strokeWidth: scores === comparison.model ? 3.5 : 2 },
    ),
  );
  return draw(
    "Brier score over time",
    {
      width,
      x: { label: `Time (${label(unit, 44)})`, zero: true, ticks: 5 },
      y: { label: "Brier score", zero: true, nice: true, grid: true, ticks: 5 },
      marks: lines,
    },
    legendFor(comparison),
  );
}
