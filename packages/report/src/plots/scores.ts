import * as Plot from "@observablehq/plot";
import { sum } from "@tcsurv/core/numerics";
import { timeText } from "@tcsurv/core/support";
import { inUnit, type Timed } from "@tcsurv/dataset/internal";
import type { Scores } from "../results.ts";
import { colours } from "../style.ts";
import type { ComparedScores } from "../wording/scores.ts";
import { asPercent, draw, label, lookOf, type Series } from "./draw.ts";

function seriesOf({ model, cox, kaplanMeier }: ComparedScores): (Series & { readonly scores: Scores })[] {
  return [
    { name: "model", ...lookOf(0), scores: model },
    ...(cox ? [{ name: "Cox", ...lookOf(1), scores: cox }] : []),
    { name: "Kaplan–Meier", ...lookOf(2), stroke: colours.muted, scores: kaplanMeier },
  ];
}

const legendFor = (comparison: ComparedScores): Series[] =>
  seriesOf(comparison).map(({ scores, ...series }) => series);

/** A dot for each group, whose area is its share of the rows. `place` turns a chance of lasting into what is drawn. */
export function groupDots(
  groups: Scores["calibration"],
  place: (chance: number) => number,
  look: Plot.DotOptions,
): Plot.Markish {
  const total = sum(groups.map(({ rows }) => rows));
  const dots = groups.flatMap(({ rows, predicted, observed }) =>
    observed === null ? [] : { x: place(predicted), y: place(observed), r: 15 * Math.sqrt(rows / total) },
  );
  return Plot.dot(dots, { x: "x", y: "y", r: "r", ...look });
}

export function calibrationPlot(comparison: ComparedScores, timed: Timed, width: number): string {
  const share = { domain: [0, 1], grid: true, ticks: 5, tickFormat: asPercent };
  // Kaplan–Meier's one group would lie on the diagonal whatever the rows did.
  const series = seriesOf(comparison).filter(({ scores }) => scores !== comparison.kaplanMeier);
  const marks = series.map(({ stroke, scores }) =>
    groupDots(
      scores.calibration,
      (chance) => chance,
      scores === comparison.model ? { fill: stroke, fillOpacity: 0.75 } : { stroke },
    ),
  );
  const diagonal = [0, 1].map((end) => [end, end]);
  return draw(
    "Observed against predicted survival",
    {
      width: Math.min(width, 420),
      height: 360,
      x: { ...share, label: `Predicted survival at ${inUnit(timeText(comparison.at), timed)}` },
      y: { ...share, label: "Observed share" },
      r: { type: "identity" },
      marks: [Plot.line(diagonal, { stroke: colours.muted, strokeOpacity: 0.5 }), ...marks],
    },
    series.length > 1 ? series.map(({ name, stroke }) => ({ name, stroke })) : [],
  );
}

export function brierPlot(comparison: ComparedScores, unit: string, width: number): string {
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
