import type { SurvivalData } from "@tcsurv/core";
import { quantileGrid } from "@tcsurv/core/data";
import { countBelow, dot, type Likelihood, range } from "@tcsurv/core/numerics";
import { maximise, selectSubsample, subsample } from "@tcsurv/core/support";
import { cumulativeHazards, type Generation, type Reshaping } from "./inherited.ts";

/** More would hardly move two parameters. */
const mostRows = 5000;
/** Weak priors on the shift and on the power's logarithm, which keep a few events from bending a curve far. */
const ridge = Float64Array.of(0.1, 4);
/** An event to which the old curve gave no chance at all would otherwise decide the fit alone. */
const leastHazard = 1e-4;

/** A row's old cumulative hazard at its entry, when it was last known to be running, and at any event. */
interface Span {
  readonly entered: number;
  readonly lasted: number;
  readonly ended?: number;
  readonly weight: number;
}

/** The shape of a generation's curves that is likeliest for these rows. */
export function likeliestShape(generation: Generation, rows: SurvivalData, seed?: number): Reshaping {
  const data = selectSubsample(rows, subsample(rows, range(rows.time.length), mostRows, "reshape", seed));
  const spans = spansOf(generation, data);
  const expected = dot(
    data.weights,
    Float64Array.from(spans, ({ entered, lasted, ended = lasted }) => ended - entered),
  );
  const seen = dot(data.weights, Float64Array.from(data.event));
  const start = Float64Array.of(Math.log((seen + 0.5) / (expected + 0.5)), 0);
  const [shift, logPower] = maximise(likelihoodOf(spans), start, ridge).parameters;
  return { weight: 1, shift, power: Math.exp(logPower) };
}

/** An event happened after the time before its own, which is what a tied time means. */
function spansOf(generation: Generation, { features, time, event, weights }: SurvivalData): Span[] {
  const hazardsOf = cumulativeHazards(generation, features);
  const distinct = quantileGrid(time, Infinity);
  return Array.from(time, (own, row) => {
    const { atEntry: entered, after } = hazardsOf(row);
    if (!event[row]) return { entered, lasted: after(own), weight: weights[row] };
    const before = countBelow(distinct, own) - 1;
    const lasted = before < 0 ? entered : after(distinct[before]);
    const ended = Math.max(after(own), 1.001 * lasted, leastHazard);
    return { entered, lasted, ended, weight: weights[row] };
  });
}

/** In the shift and the power's logarithm. The information is the sum of the scores' squares, which is never indefinite. */
function likelihoodOf(spans: readonly Span[]): Likelihood {
  return ([shift, logPower]) => {
    const power = Math.exp(logPower);
    const reshaped = (hazard: number): number => Math.exp(shift) * hazard ** power;
    const byPower = (hazard: number): number =>
      hazard > 0 ? reshaped(hazard) * power * Math.log(hazard) : 0;
    const gradient = new Float64Array(2);
    const information = new Float64Array(4);
    let value = 0;
    for (const { entered, lasted, ended, weight } of spans) {
      const outlasted = reshaped(entered) - reshaped(lasted);
      const score = [outlasted, byPower(entered) - byPower(lasted)];
      value += weight * outlasted;
      if (ended !== undefined) {
        const during = reshaped(ended) - reshaped(lasted);
        value += weight * Math.log(-Math.expm1(-during));
        score[0] += during / Math.expm1(during);
        score[1] += (byPower(ended) - byPower(lasted)) / Math.expm1(during);
      }
      for (const j of [0, 1]) {
        gradient[j] += weight * score[j];
        for (const k of [0, 1]) information[2 * j + k] += weight * score[j] * score[k];
      }
    }
    return { value, gradient, information };
  };
}
