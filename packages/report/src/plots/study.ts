import * as Plot from "@observablehq/plot";
import type { Study, StudyCell } from "@tcsurv/studies";
import { palette } from "../style.ts";
import { asPercent, draw, label } from "./draw.ts";

/** What a study's plot shows: the share of data sets that reach 1 − α, their coverage, or the size of the bounds. */
export type StudyMeasure = "share" | "coverage" | "bound";

interface Scale {
  readonly title: string;
  readonly target?: number;
  /** The value, then the ends of its line. */
  values(cell: StudyCell<string>): readonly number[];
}

function scaleOf({ alpha, beta, cells }: Study<string>, measure: StudyMeasure): Scale {
  if (measure === "share") {
    const title = `Data sets that reach ${asPercent(1 - alpha)} coverage, with 95% Wilson interval`;
    return { title, target: 1 - beta, values: (cell) => [cell.share, ...cell.shareInterval] };
  }
  if (measure === "coverage") {
    const title = "Mean coverage, with its 5% to 95% range over data sets";
    return {
      title,
      target: 1 - alpha,
      values: (cell) => [cell.trueCoverage, ...cell.coverageRange],
    };
  }
  if (cells.some(({ boundRatio }) => boundRatio === null))
    return { title: "Mean bound", values: (cell) => [cell.meanBound] };
  return { title: "Mean bound over mean true quantile", target: 1, values: (cell) => [cell.boundRatio ?? 0] };
}

export const settingLabel = (name: string): string =>
  /^\d$/.test(name) ? `setting ${name}` : label(name, 20);

export type Named = Pick<StudyCell<string>, "method" | "library" | "cases">;

export const seriesOf = ({ library, method, cases }: Named): string =>
  JSON.stringify([library, method, cases]);

/** Each name is shortened alone, and in its middle, since names tend to differ at one end. */
export function seriesLabel({ library, method, cases }: Named): string {
  const shortened = (name: string): string => {
    const letters = [...label(name, Infinity)];
    return (letters.length > 28 ? [...letters.slice(0, 14), "…", ...letters.slice(-13)] : letters).join("");
  };
  return [library, method, cases].flatMap((name) => (name ? shortened(name) : [])).join(", ");
}

export function measurePlot(study: Study<string>, measure: StudyMeasure): string {
  const { title, target, values } = scaleOf(study, measure);
  const distinct = <T>(pick: (cell: StudyCell<string>) => T): T[] => [...new Set(study.cells.map(pick))];
  const methods = distinct(({ method }) => method);
  const sizes = distinct(({ n }) => n);
  const settings = distinct(({ setting }) => setting);
  const points = study.cells.map((cell) => {
    const [value, low = value, high = value] = values(cell);
    const line = `${cell.n} ${seriesOf(cell)}`;
    const colour = palette[methods.indexOf(cell.method) % palette.length];
    return { ...cell, value, low, high, line, colour };
  });
  const lines = new Map(
    points.map((point) => [point.line, (sizes.length > 1 ? `n = ${point.n}, ` : "") + seriesLabel(point)]),
  );
  const marginLeft = Math.max(140, ...Array.from(lines.values(), ({ length }) => 16 + 6.4 * length));
  const channels = { fy: "setting", y: "line" };
  return draw(title, {
    width: Math.max(720, marginLeft + 400),
    height: 70 + settings.length * (14 + 15 * lines.size),
    marginTop: 16,
    marginLeft,
    marginRight: 140,
    x: {
      label: title,
      nice: true,
      grid: true,
      ticks: 6,
      tickFormat: target === undefined ? undefined : asPercent,
    },
    y: { domain: [...lines.keys()], label: null, tickSize: 0, tickFormat: (line: string) => lines.get(line) },
    fy: {
      domain: settings,
      label: null,
      tickFormat: settingLabel,
    },
    color: { type: "identity" },
    marks: [
      Plot.frame({ stroke: "#dde2e7" }),
      Plot.ruleX(target === undefined ? [] : [target], { strokeDasharray: "5 4" }),
      Plot.ruleY(points, { ...channels, x1: "low", x2: "high", stroke: "colour", strokeWidth: 2 }),
      Plot.dot(points, { ...channels, x: "value", fill: "colour", r: 3.5 }),
    ],
  });
}
