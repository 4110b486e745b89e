import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { visible } from "../html.ts";

/** A plot as SVG text. linkedom stands in for a browser's document, so this also runs in Node and in workers. */
export function draw(description: string, options: Plot.PlotOptions): string {
  const { document } = parseHTML("<!doctype html><html><body></body></html>");
  const svg = Plot.plot({
    document,
    ariaLabel: description,
    height: 280,
    marginLeft: 48,
    marginRight: 24,
    marginTop: 28,
    marginBottom: 42,

    ...options,
    x: { labelAnchor: "center", labelArrow: "none", ...options.x },
    y: { labelAnchor: "top", labelArrow: "none", ...options.y },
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

/** Coloured names along the top of a plot. */
export function legend(
  entries: readonly (readonly [name: string, colour: string])[],
  anchor: Plot.FrameAnchor = "top-right",
): Plot.Markish[] {
  const [dx, start] = [
    anchor.endsWith("right") ? -8 : 10,
    anchor.startsWith("top") ? 6 : 8 - 16 * entries.length,
  ];
  return entries.map(([name, fill], i) =>
    Plot.text([name], {
      frameAnchor: anchor,
      dx,
      dy: start + 16 * i,
      fill,
      stroke: "white",
      strokeWidth: 4,
      fontWeight: 600,
    }),
  );
}
