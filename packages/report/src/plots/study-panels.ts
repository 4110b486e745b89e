// A study as its paper draws it: a panel for each setting.
import * as Plot from "@observablehq/plot";
import type { Study } from "@tcsurv/studies";
import { palette } from "../style.ts";
import { asPercent, draw } from "./draw.ts";
import { type Named, type StudyMeasure, seriesLabel, seriesOf, settingLabel } from "./study.ts";

const labelsOf = (cells: readonly Named[]): Map<string, string> =>
  new Map(cells.map((cell) => [seriesOf(cell), seriesLabel(cell)]));
const distinct = <T>(items: readonly T[]): T[] => [...new Set(items)];
const colourOf = (k: number): string => palette[k % palette.length];
/** Each time that the colours run out, the dashes get shorter. */
const dashesOf = (k: number): string | undefined =>
  k < palette.length ? undefined : `${Number((6 / Math.floor(k / palette.length)).toPrecision(2))} 3`;
const targetLook = { stroke: "#c1121f", strokeDasharray: "5 4" };
const mostColumns = 3;

export function panelsPlot(study: Study<string>, measure: StudyMeasure): string {
  return measure === "share" ? sharePanels(study) : boxPanels(study, measure);
}

/** The panels, wrapped into lines, each under its title. */
function gridOf(titles: readonly string[]): {
  lines: number;
  placeOf(panel: number): { fx: number; fy: number };
  marks: Plot.Markish[];
} {
  const columns = titles.length === 4 ? 2 : mostColumns;
  const placeOf = (panel: number): { fx: number; fy: number } => ({
    fx: panel % columns,
    fy: Math.floor(panel / columns),
  });
  const headings = titles.map((title, panel) => ({ title, ...placeOf(panel) }));
  const look = { frameAnchor: "top", dy: -15, fontWeight: 600 } as const;
  return {
    lines: Math.ceil(titles.length / columns),
    placeOf,
    marks: [
      Plot.frame({ stroke: "#dde2e7" }),
      Plot.text(headings, { fx: "fx", fy: "fy", text: "title", ...look }),
    ],
  };
}

function sharePanels({ alpha, beta, cells }: Study<string>): string {
  const settings = distinct(cells.map(({ setting }) => setting));
  const labels = labelsOf(cells);
  const series = [...labels.keys()];
  const sizes = distinct(cells.map(({ n }) => n)).sort((a, b) => a - b);
  const { lines, placeOf, marks } = gridOf(settings.map(settingLabel));
  const points = cells
    .toSorted((a, b) => a.n - b.n)
    .map((cell) => {
      const k = series.indexOf(seriesOf(cell));
      // Side by side, so that no interval hides another.
      const x = sizes.indexOf(cell.n) + (0.4 * (k - (series.length - 1) / 2)) / series.length;
      const [low, high] = cell.shareInterval;
      return {
        ...placeOf(settings.indexOf(cell.setting)),
        x,
        share: cell.share,
        low,
        high,
        k,
        colour: colourOf(k),
      };
    });
  const title = `Data sets that reach ${asPercent(1 - alpha)} coverage, with 95% Wilson interval`;
  const channels = { fx: "fx", fy: "fy", x: "x" };
  return draw(
    title,
    {
      width: 760,
      height: 60 + 200 * lines,
      marginTop: 28,
      x: {
        label: `${title}, against n`,
        domain: [-0.5, sizes.length - 0.5],
        ticks: [...sizes.keys()],
        tickFormat: (k: number) => String(sizes[k]),
      },
      y: { nice: true, insetTop: 6, grid: true, ticks: 5, tickFormat: asPercent },
      fx: { axis: null, padding: 0.05 },
      fy: { axis: null, padding: 0.16 },
      color: { type: "identity" },
      marks: [
        ...marks,
        Plot.ruleY([1 - beta], targetLook),
        ...distinct(points.map(({ k }) => dashesOf(k))).flatMap((strokeDasharray) => {
          const some = points.filter(({ k }) => dashesOf(k) === strokeDasharray);
          const look = { ...channels, stroke: "colour", strokeDasharray };
          return [
            Plot.line(some, { ...look, y: "share", z: "k" }),
            Plot.ruleX(some, { ...look, y1: "low", y2: "high", strokeWidth: 1.5 }),
          ];
        }),
        Plot.dot(points, { ...channels, y: "share", fill: "colour", r: 3 }),
      ],
    },
    Array.from(labels.values(), (name, k) => ({ name, stroke: colourOf(k), strokeDasharray: dashesOf(k) })),
  );
}

/** Bounds are divided by the mean true quantile where that is known, so that the settings can share an axis. */
function boxPanels({ alpha, cells, trials }: Study<string>, measure: "coverage" | "bound"): string {
  const hasOneSize = cells.every(({ n }) => n === cells[0].n);
  const panelOf = ({ setting, n }: { setting: string; n: number }): string => `${n} ${setting}`;
  const panels = new Map(
    cells.map((cell) => [panelOf(cell), settingLabel(cell.setting) + (hasOneSize ? "" : `, n = ${cell.n}`)]),
  );
  const keys = [...panels.keys()];
  const labels = labelsOf(cells);
  const series = [...labels.keys()];
  const { lines, placeOf, marks } = gridOf([...panels.values()]);
  const isRelative = cells.every(({ boundRatio }) => boundRatio !== null);
  const points = trials.flatMap((trial) =>
    trial.results.map((result) => {
      const unit = (isRelative && (result.meanQuantile ?? trial.meanQuantile)) || 1;
      return {
        ...placeOf(keys.indexOf(panelOf(trial))),
        series: seriesOf(result),
        value: measure === "coverage" ? result.trueCoverage : result.meanBound / unit,
      };
    }),
  );
  const boundTitle = isRelative ? "Mean bound over mean true quantile" : "Mean bound";
  const title = `${measure === "coverage" ? "True coverage" : boundTitle}, in each data set`;
  const isShare = measure === "coverage" || isRelative;
  const marginLeft = 16 + 6.8 * Math.max(0, ...Array.from(labels.values(), ({ length }) => length));
  return draw(title, {
    width: Math.max(760, marginLeft + 500),
    height: 50 + lines * (30 + 22 * series.length),
    marginTop: 24,
    marginLeft,
    x: { label: title, grid: true, inset: 8, ticks: 4, tickFormat: isShare ? asPercent : undefined },
    y: { domain: series, tickSize: 0, tickFormat: (key: string) => labels.get(key) },
    fx: { axis: null, padding: 0.06 },
    fy: { axis: null, padding: 30 / (30 + 22 * series.length) },
    color: { domain: series, range: series.map((_, k) => colourOf(k)) },
    marks: [
      ...marks,
      Plot.boxX(points, {
        fx: "fx",
        fy: "fy",
        x: "value",
        y: "series",
        fill: "series",
        fillOpacity: 0.55,
        r: 1.5,
      }),
      Plot.ruleX(isShare ? [measure === "coverage" ? 1 - alpha : 1] : [], targetLook),
    ],
  });
}
