import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { visible } from "../html.ts";
import { palette } from "../style.ts";

/** A plot as SVG text. linkedom stands in for a browser's document, so this also runs in Node and in workers. */
export function draw(description: string, options: Plot.PlotOptions, series: readonly Series[] = []): string {
  const legend = legendOf(series, options.width ?? 640, options.marginLeft ?? 48);
  const { document } = parseHTML("<!doctype html><html><body></body></html>");
  const svg = Plot.plot({
    document,
    ariaLabel: description,
    marginLeft: 48,
    marginRight: 24,
    marginBottom: 42,
    ...options,
    height: (options.height ?? 280) + legend.height,
    marginTop: (options.marginTop ?? 28) + legend.height,
    marks: [
      ...(options.marks ?? []),
      ...legend.marks,
      Plot.text(options.y?.label ? [options.y.label] : [], {
        frameAnchor: "top-left",
        dx: 4 - (options.marginLeft ?? 48),
        dy: -24,
      }),
    ],
    x: { labelAnchor: "center", labelArrow: "none", ...options.x },
    y: { ...options.y, label: null },
  });
  svg.setAttribute("xmlns", "http://www.w3.org/2000/svg");
  svg.setAttribute("role", "img");
  svg.setAttribute("style", "font-size: 12px; color: #39434e; background: white");
  // linkedom leaves "&" and "<" raw in attributes, so no user's text may stay in one.
  for (const part of svg.querySelectorAll("[aria-label]")) part.removeAttribute("aria-label");
  return svg.outerHTML;
}

/** A user's text, on one line and short enough for a margin. */
export function label(text: string, most = 28): string {
  const line = visible(text.replace(/[\p{Cc}\s]+/gu, " "));
  return line.length > most ? `${line.slice(0, most - 1)}…` : line;
}

export const asPercent = (share: number): string => `${Number((100 * share).toFixed(2))}%`;

/** Options for a plot with one line for each name, which may repeat. */
export function listLayout(names: readonly string[], width: number): Plot.PlotOptions {
  const shown = names.map((name) => label(name, width < 500 ? 20 : 36));
  return {
    width,
    height: 56 + 20 * names.length,
    marginTop: 14,
    marginLeft: 16 + 6.8 * Math.max(...shown.map(({ length }) => length)),
    y: {
      type: "band",
      domain: [...names.keys()],
      tickFormat: (i: number) => shown[i],
      tickSize: 0,
      label: null,
    },
  };
}

/** One line of a plot, by its name in the legend. */
export interface Series {
  readonly name: string;
  readonly stroke: string;
  readonly strokeDasharray?: string;
}

/** Above the frame, where no line can cross it. */
function legendOf(
  entries: readonly Series[],
  width: number,
  marginLeft: number,
): { marks: Plot.Markish[]; height: number } {
  let x = 0;
  let line = 0;
  const places = entries.map(({ name }) => {
    const length = 48 + 8 * name.length;
    if (x > 0 && x + length > width) {
      x = 0;
      line++;
    }
    x += length;
    return { dx: x - length + 4 - marginLeft, line };
  });
  const height = entries.length > 0 ? 18 * (line + 1) + 4 : 0;
  const marks = entries.flatMap(({ name, ...look }, i) => {
    const place = {
      // Once, and not in each panel.
      facet: "super",
      frameAnchor: "top-left",
      dx: places[i].dx,
      dy: 18 * places[i].line - height - 18,
    } as const;
    return [
      Plot.vector([0], {
        ...place,
        ...look,
        anchor: "start",
        rotate: 90,
        length: 24,
        r: 0,
        strokeWidth: 2.5,
        strokeLinecap: "butt",
      }),
      Plot.text([name], {
        ...place,
        dx: place.dx + 30,
        lineAnchor: "middle",
        fill: look.stroke,
        fontWeight: 600,
      }),
    ];
  });
  return { marks, height };
}

/** Lines that lie on each other stay visible, and can be told apart in black and white. */
export const lookOf = (k: number): Omit<Series, "name"> => ({
  stroke: palette[k],
  strokeDasharray: [undefined, "7 4", "2 3"][k % 3],
});
