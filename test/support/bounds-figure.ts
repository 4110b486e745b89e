// Draws the README's picture: patients whom a default fit has not seen, with their bounds and what happened to them.
import * as Plot from "@observablehq/plot";
import { fit, readTable } from "tcsurv";
import { draw } from "../../packages/report/src/plots/draw.ts";
import { colours } from "../../packages/report/src/style.ts";

const daysInYear = 365.25;
const yearsShown = 8;

/** Chosen by position alone, so that the picture flatters nothing. */
const isHeldOut = (row) => row % 100 === 50;

async function heldOutPatients() {
  const patients = await readTable("examples/rotterdam.csv");
  const training = patients.filter((_, row) => !isHeldOut(row));
  const heldOut = [...patients.filter((_, row) => isHeldOut(row))];
  const bounds = (await fit(training, { time: "days", event: "relapsed" })).lowerBound(heldOut);
  return heldOut
    .map(({ days, relapsed }, i) => ({
      bound: bounds[i] / daysInYear,
      end: Math.min(Number(days) / daysInYear, yearsShown),
      hasRelapsed: Number(relapsed) === 1 && Number(days) <= yearsShown * daysInYear,
    }))
    .sort((a, b) => a.bound - b.bound)
    .map((patient, line) => ({ ...patient, line }));
}

export async function boundsFigure() {
  const patients = await heldOutPatients();
  const relapsed = patients.filter(({ hasRelapsed }) => hasRelapsed);
  const missed = relapsed.filter(({ end, bound }) => end < bound);
  const barColour = "#9dbfe6";
  const key = (text, dx, fill) =>
    Plot.text([text], { frameAnchor: "top-left", dx, dy: -20, fill, fontWeight: 600 });
  return draw("Held-out patients, with their lower bounds and outcomes", {
    width: 720,
    height: 340,
    marginLeft: 16,
    x: { domain: [0, yearsShown], label: `Years after surgery, for ${patients.length} held-out patients` },
    y: { type: "band", axis: null, padding: 0.2 },
    marks: [
      Plot.barX(patients, { y: "line", x: "bound", fill: barColour }),
      Plot.ruleY(patients, { y: "line", x1: 0, x2: "end", stroke: colours.muted }),
      Plot.dot(relapsed, { y: "line", x: "end", r: 3, fill: "currentColor" }),
      Plot.dot(missed, { y: "line", x: "end", r: 4, fill: colours.accent }),
      key("■ lower bound", 0, colours.main),
      key("— followed without relapse", 125, colours.muted),
      key("● relapse", 335, "currentColor"),
      key(`● relapse before the bound: ${missed.length} of ${patients.length}`, 430, colours.accent),
    ],
  });
}
