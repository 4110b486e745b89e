import * as Plot from "@observablehq/plot";
import { sum } from "@tcsurv/core/numerics";
import { counted, digitsToTellApart, greatest, least, lowerBoundText, rounded } from "@tcsurv/core/support";
import type { Row } from "@tcsurv/table";
import type { ColumnEffect, Explanation } from "../results.ts";
import { colours } from "../style.ts";
import { asRisk } from "../wording/validation.ts";
import { asPercent, draw, label, listLayout } from "./draw.ts";

const mostSteps = 10;

interface Step {
  readonly name: string;
  readonly change: number;
  readonly fill?: string;
}

function stepsOf({ contributions, ownCalibration }: Explanation, row: Row): Step[] {
  const calibration = ownCalibration?.contribution
    ? [{ name: "its group's calibration", change: ownCalibration.contribution, fill: colours.muted }]
    : [];
  const shownValue = (column: string): string => {
    const [, value] = Object.entries(row).find(([name]) => name.toLowerCase() === column.toLowerCase()) ?? [];
    if (value === undefined) return "";
    return value === null ? " missing" : ` = ${typeof value === "number" ? rounded(value) : value}`;
  };
  const steps = Object.entries(contributions)
    .map(
      ([column, change]) =>
        [column, column === ownCalibration?.column ? change - ownCalibration.contribution : change] as const,
    )
    .filter(([, change]) => Math.abs(change) > 1e-12 * Math.abs(ownCalibration?.contribution ?? 0))
    .sort(([, a], [, b]) => Math.abs(b) - Math.abs(a))
    .map(([column, change]) => ({ name: column + shownValue(column), change }));
  if (steps.length <= mostSteps) return [...steps, ...calibration];
  const rest = steps.splice(mostSteps - 1);
  return [
    ...steps,
    { name: counted(rest.length, "other column"), change: sum(rest.map(({ change }) => change)) },
    ...calibration,
  ];
}

/** Every point that some explanations pass, so that their plots can share a scale. */
export function reachOf(explanations: readonly Explanation[]): [number, number] {
  const points = explanations.flatMap((explanation) => {
    const path = [explanation.baseline];
    for (const { change } of stepsOf(explanation, {})) path.push(path[path.length - 1] + change);
    return path;
  });
  return [least(points), greatest(points)];
}

export function waterfallPlot(
  explanation: Explanation,
  row: Row,
  unit: string,
  width: number,
  reach: readonly number[] = reachOf([explanation]),
): string {
  const { baseline, lowerBound, at, risk } = explanation;
  const isRisk = risk !== undefined;
  const end = risk ?? lowerBound;
  const written = isRisk ? asRisk : (bound: number) => lowerBoundText(bound, digitsToTellApart(reach));
  let reached = baseline;
  const bars = stepsOf(explanation, row).map(({ name, change, fill }, i) => {
    reached += change;
    const text = `${change > 0 ? "+" : "−"}${Number(Math.abs(isRisk ? 100 * change : change).toPrecision(3))}`;
    return {
      name,
      y: i + 1,
      from: reached - change,
      to: reached,
      text,
      fill: fill ?? ((isRisk ? change < 0 : change > 0) ? colours.main : colours.accent),
    };
  });
  const ends = [
    { y: 0, from: baseline, to: baseline, text: written(baseline) },
    { y: bars.length + 1, from: end, to: end, text: written(end) },
  ];
  return draw(`The steps from a typical case's ${isRisk ? "risk" : "bound"} to this one's`, {
    ...listLayout(["a typical case", ...bars.map(({ name }) => label(name, 30)), "this case"], width),
    marginLeft: width < 500 ? 150 : 220,
    marginRight: 56,
    x: {
      label: isRisk ? `Risk by ${at} (${label(unit)})` : `Bound (${label(unit)})`,
      ...(isRisk && { tickFormat: asPercent }),
      nice: true,
      grid: true,
      ticks: width / 140,
      insetLeft: 8,
      domain: reach[0] < reach[1] ? reach : [0, reach[1] || 1],
    },
    color: { type: "identity" },
    marks: [
      Plot.ruleX([baseline], { stroke: colours.muted, strokeDasharray: "3 3" }),
      Plot.barX(bars, { y: "y", x1: "from", x2: "to", fill: "fill" }),
      Plot.dot(ends, { y: "y", x: "to", fill: "currentColor", r: 5 }),
      Plot.text([...bars, ...ends], {
        y: "y",
        x: ({ from, to }) => Math.max(from, to),
        text: "text",
        textAnchor: "start",
        dx: 8,
        fill: "currentColor",
        stroke: "white",
      }),
    ],
  });
}

/** `reach` is the range of the bounds in all such plots, so that they can be compared. */
export function effectPlot(
  { column, values, bounds }: ColumnEffect,
  reach: readonly number[],
  unit: string,
  width: number,
): string {
  const description = "A typical case's bound as one column changes";
  const scale = { label: `Bound (${label(unit, 36)})`, domain: reach, nice: true, grid: true, ticks: 4 };
  const points = values.map((value, i) => ({ value, i, bound: bounds[i] }));
  if (values.length <= 2 || typeof values[0] === "string") {
    return draw(description, {
      ...listLayout(
        values.map((value) => `${label(column, 12)} = ${value}`),
        width,
      ),
      x: scale,
      marks: [Plot.dot(points, { y: "i", x: "bound", fill: colours.main, r: 5 })],
    });
  }
  return draw(description, {
    width,
    height: 190,
    x: { label: label(column, 40), ticks: 4 },
    y: scale,
    marks: [
      Plot.line(points, { x: "value", y: "bound", stroke: colours.main, strokeWidth: 2, marker: "dot" }),
    ],
  });
}
