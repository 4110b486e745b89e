import * as Plot from "@observablehq/plot";
import { greatest, least, rounded } from "@tcsurv/core/support";
import type { Timed } from "@tcsurv/dataset/internal";
import type { CurvePoint, DataDescription, ObservedCurve } from "@tcsurv/describe";
import { colours, palette } from "../style.ts";
import { termName } from "../wording/description.ts";
import { eventWords, timeUnit } from "../wording/figures.ts";
import { asPercent, draw, label, listLayout, lookOf } from "./draw.ts";

/** More would share colours, and hide each other. */
export const mostDrawnGroups = 6;

function drawn<Group>(groups: readonly Group[]): (Group & { colour: string })[] {
  return groups.slice(0, mostDrawnGroups).map((group, k) => ({ ...group, colour: palette[k] }));
}

/** The curves with their bands. */
export function survivalPlot(curves: readonly ObservedCurve[], timed: Timed, width: number): string {
  const groups = drawn(curves).map((group) => {
    const [first] = group.curve;
    const startsAtZero = curves.every(({ curve }) => curve[0].time === 0) && group.survival[0]?.time > 0;
    return startsAtZero ? { ...group, survival: [first, ...group.survival] } : group;
  });
  const isIncidence = timed.outcome.competing !== undefined;
  const chance =
    (key: "estimate" | "lower" | "upper") =>
    (point: CurvePoint): number => {
      const value = point[key] ?? point.estimate ?? 0;
      return isIncidence ? 1 - value : value;
    };
  const [{ survival }] = groups;
  const times = groups.flatMap(({ curve }) => curve.map(({ time }) => time));
  const from = least(times);
  const to = greatest(times);
  const every = Math.ceil(survival.length / (width / 70));
  const isShown = ({ time }: CurvePoint, k: number): boolean => k % every === 0 && time >= from && time <= to;
  const marginLeft = Math.max(56, ...groups.map(({ name }) => 24 + 7 * label(name, 12).length));
  const below = { frameAnchor: "bottom-left", dx: 4 - marginLeft, textAnchor: "start" } as const;
  const marks = groups.flatMap(({ name, curve, survival, colour }, k) => [
    Plot.areaY(curve, {
      x: "time",
      y1: chance("lower"),
      y2: chance("upper"),
      curve: "step-after",
      fill: colour,
      fillOpacity: 0.13,
    }),
    Plot.line(curve, {
      x: "time",
      y: chance("estimate"),
      curve: "step-after",
      ...lookOf(k),
      strokeWidth: 2,
    }),
    Plot.text([label(name, 12)], { ...below, dy: 72 + 16 * k, fill: colour, fontWeight: 600 }),
    Plot.text(survival.filter(isShown), {
      x: "time",
      text: "atRisk",
      frameAnchor: "bottom",
      dy: 72 + 16 * k,
      fill: colour,
    }),
  ]);
  const marginBottom = 66 + 16 * groups.length;
  return draw(
    "The data's own curves, with their bands and numbers at risk",
    {
      width,
      height: 270 + marginBottom,
      marginLeft,
      marginBottom,
      x: {
        label: `Time (${label(timeUnit(timed))})`,
        labelOffset: 38,
        domain: [from, to],
        ticks: survival.filter(isShown).map(({ time }) => time),
        tickFormat: rounded,
      },
      y: {
        label: isIncidence
          ? `Chance of ${label(eventWords(timed))} by this time`
          : "Survival: the chance of being event-free",
        ...(isIncidence ? { zero: true, nice: true } : { domain: [0, 1] }),
        grid: true,
        ticks: 5,
        tickFormat: asPercent,
      },
      marks: [...marks, Plot.text(["At risk"], { ...below, dy: 56 })],
    },
    groups.length > 1 ? groups.map(({ name }, k) => ({ name: label(name), ...lookOf(k) })) : [],
  );
}

export function forestPlot({ hazardRatios }: DataDescription, width: number): string {
  const points = hazardRatios.map((ratio, y) => ({ ...ratio, y }));
  // One wild limit would squeeze the others into a line.
  const reach = Math.min(50, Math.max(1.2, ...points.flatMap(({ lower, upper }) => [1 / lower, upper])));
  const ticks = reach > 3 ? [0.02, 0.1, 0.3, 1, 3, 10, 50] : [0.4, 0.6, 0.8, 1, 1.2, 1.6, 2.5];
  return draw("Hazard ratios with their 95% limits", {
    ...listLayout(hazardRatios.map(termName), width),
    x: {
      label: "Hazard ratio",
      type: "log",
      domain: [1 / reach, reach],
      clamp: true,
      grid: true,
      ticks: ticks.filter((tick) => tick >= 1 / reach && tick <= reach),
      tickFormat: String,
    },
    marks: [
      Plot.ruleX([1], { strokeDasharray: "5 4" }),
      Plot.ruleY(points, { y: "y", x1: "lower", x2: "upper", stroke: colours.main, strokeWidth: 2 }),
      Plot.dot(points, { y: "y", x: "estimate", fill: colours.main, r: 4 }),
    ],
  });
}

/** On these scales a Weibull curve is a straight line, whose slope is its shape. */
export function weibullPlot(description: DataDescription, width: number): string {
  const height = (ended: number): number => Math.log(-Math.log1p(-ended));
  const groups = drawn(description.groups).flatMap(({ name, curve, weibull, colour }, place) => {
    const points = curve
      .filter(({ time, estimate }, k) => time > 0 && estimate && estimate < (curve[k - 1]?.estimate ?? 1))
      .map(({ time, estimate }) => [time, height(1 - (estimate as number))]);
    if (!weibull || points.length === 0) return [];
    const line = [points[0][0], points[points.length - 1][0]].map((time) => [
      time,
      weibull.shape.estimate * Math.log(time / weibull.scale.estimate),
    ]);
    return { name, points, line, colour, look: lookOf(place) };
  });
  const heights = groups.flatMap(({ points, line }) => [...points, ...line].map(([, y]) => y));
  const ticks = [0.0001, 0.001, 0.01, 0.03, 0.1, 0.3, 0.632, 0.9, 0.999]
    .map(height)
    .filter((y) => y >= Math.min(...heights) && y <= Math.max(...heights));
  return draw(
    "The share that has had the event, on Weibull scales",
    {
      width,
      height: 320,
      marginLeft: 56,
      x: {
        label: `Time (${label(timeUnit(description))})`,
        type: "log",
        ticks: width / 130,
        tickFormat: "~f",
      },
      y: {
        label: "Share that has had the event",
        grid: true,
        ticks,
        tickFormat: (y: number) => asPercent(-Math.expm1(-Math.exp(y))),
      },
      marks: groups.flatMap(({ points, line, colour, look }) => [
        Plot.dot(points, { fill: colour, fillOpacity: 0.5, r: 2 }),
        Plot.line(line, look),
      ]),
    },
    description.groups.length > 1 ? groups.map(({ name, look }) => ({ name: label(name), ...look })) : [],
  );
}
