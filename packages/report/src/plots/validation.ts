import * as Plot from "@observablehq/plot";
import { greatest } from "@tcsurv/core/support";
import type { Validation } from "@tcsurv/metrics";
import { colours } from "../style.ts";
import { usefulThresholds } from "../wording/validation.ts";
import { asPercent, draw, label, lookOf } from "./draw.ts";
import { groupDots } from "./scores.ts";

export function smoothCalibrationPlot(
  { curve, calibration }: Validation,
  horizon: string,
  width: number,
): string {
  const risks = [
    ...curve.flatMap(({ predicted, estimate, upper }) => [predicted, upper ?? estimate ?? 0]),
    ...calibration.flatMap(({ predicted, observed }) => [1 - predicted, 1 - (observed ?? 1)]),
  ];
  const top = Math.min(1, 1.05 * greatest(risks)) || 1;
  const share = { domain: [0, top], grid: true, ticks: 5, tickFormat: asPercent };
  const side = Math.min(width, 460);
  return draw("Observed against predicted risk", {
    width: side,
    height: side,
    x: { ...share, label: `Predicted risk ${label(horizon, 36)}` },
    y: { ...share, label: "Observed risk" },
    r: { type: "identity" },
    marks: [
      Plot.areaY(curve, { x: "predicted", y1: "lower", y2: "upper", fill: colours.main, fillOpacity: 0.16 }),
      Plot.line(
        [0, top].map((end) => [end, end]),
        { stroke: colours.muted, strokeDasharray: "4 4" },
      ),
      groupDots(calibration, (chance) => 1 - chance, { stroke: colours.muted }),
      Plot.line(curve, { x: "predicted", y: "estimate", stroke: colours.main, strokeWidth: 2.5 }),
      Plot.ruleX(curve, { x: "predicted", y1: 0, y2: top / 40, stroke: colours.main, strokeOpacity: 0.6 }),
    ],
  });
}

export function decisionPlot(validation: Validation, width: number): string {
  const points = usefulThresholds(validation);
  const top = 1.05 * greatest(points.flatMap(({ model, all }) => [model ?? 0, all, 0.001]));
  const series = [
    { name: "act by the model", ...lookOf(0) },
    { name: "on all", ...lookOf(1) },
    { name: "on none", ...lookOf(2), stroke: colours.muted },
  ];
  const benefits = ["model", "all", () => 0] as const;
  return draw(
    "Net benefit at each threshold of risk",
    {
      width,
      x: { label: "Risk at which to act", zero: true, ticks: 6, tickFormat: asPercent },
      y: { label: "Net benefit", domain: [-top / 5, top], grid: true, ticks: 5 },
      marks: series.map(({ name, ...look }, k) =>
        Plot.line(points, {
          x: "threshold",
          y: benefits[k],
          ...look,
          strokeWidth: k === 0 ? 3 : 2,
          clip: true,
        }),
      ),
    },
    series,
  );
}
