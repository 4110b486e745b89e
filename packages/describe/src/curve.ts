import { sweepRiskSets } from "@tcsurv/core/data";
import { countAtMost, groupRows, order, range, sum } from "@tcsurv/core/numerics";
import { numberLabels, withAnyEvent } from "@tcsurv/core/support";
import { clusterProducts, critical, quadraticForm, type StudyRows } from "./cohort.ts";
import type { Estimate, GroupDescription } from "./results.ts";

/** One time at which some case ended, in any way. Cases count by their weights. */
export interface Step {
  readonly time: number;
  readonly atRisk: number;
  readonly events: number;
  readonly ended: number;
  /** Greenwood's term: what the step adds to the variance of ln `eventFree`. */
  readonly greenwood: number;
  /** After the step: the chance of no event of any kind, and that of the event. */
  readonly eventFree: number;
  readonly incidence: number;
}

export function stepsOf(cohort: StudyRows): Step[] {
  const { time, event, weights } = cohort;
  const ordered = order(time);
  const sets: Pick<Step, "time" | "events" | "ended" | "atRisk" | "greenwood">[] = [];
  sweepRiskSets(withAnyEvent(cohort), ordered, (start, end, ended, survivors) => {
    if (ended === 0) return;
    const events = ordered.subarray(start, end).reduce((total, row) => total + weights[row] * event[row], 0);
    const atRisk = ended + survivors;
    sets.push({
      time: time[ordered[start]],
      events,
      ended,
      atRisk,
      greenwood: survivors > 0 ? ended / (atRisk * survivors) : 0,
    });
  });
  let eventFree = 1;
  let incidence = 0;
  return sets.reverse().map((set) => {
    incidence += (eventFree * set.events) / set.atRisk;
    eventFree *= 1 - set.ended / set.atRisk;
    return { ...set, eventFree, incidence };
  });
}

/** How many steps have passed when each row enters, and when it leaves. */
function spansIn({ time, entry }: StudyRows, steps: readonly Step[]): Record<"first" | "end", Int32Array> {
  const times = steps.map((step) => step.time);
  return {
    first: Int32Array.from(time, (_, row) => (entry?.[row] ? countAtMost(times, entry[row]) : 0)),
    end: Int32Array.from(time, (exit) => countAtMost(times, exit)),
  };
}

/** At each step, each of `count` groups' weight at risk, and that of its events and competing events. */
export function* groupSizesAt(
  cohort: StudyRows,
  steps: readonly Step[],
  count: number,
): Generator<Record<"sizes" | "events" | "competing", Float64Array> & { step: Step }> {
  const { weights, event, competed, groups } = cohort;
  const { first, end } = spansIn(cohort, steps);
  const [entering, leaving] = [first, end].map(groupRows);
  const groupOf = (row: number): number => groups?.[row] ?? 0;
  const sizes = new Float64Array(count);
  for (const [s, step] of steps.entries()) {
    for (const row of entering.get(s) ?? []) sizes[groupOf(row)] += weights[row];
    for (const row of leaving.get(s) ?? []) sizes[groupOf(row)] -= weights[row];
    const events = new Float64Array(count);
    const competing = new Float64Array(count);
    for (const row of leaving.get(s + 1) ?? []) {
      events[groupOf(row)] += weights[row] * event[row];
      competing[groupOf(row)] += weights[row] * (competed?.[row] ?? 0);
    }
    yield { step, sizes, events, competing };
  }
}

/** The variance of the curve after each step: Greenwood's, unless it must be robust or events compete. */
export function variancesOf(cohort: StudyRows, steps: readonly Step[]): number[] {
  if (cohort.isRobust || cohort.competed) return jackknifeVariances(cohort, steps);
  let total = 0;
  return steps.map(({ greenwood, eventFree }) => {
    total += greenwood;
    return total * eventFree ** 2;
  });
}

/**
 * The infinitesimal jackknife. A cluster's influence on the incidence F is a + F b + W (K + F H), where W is its weight at
 * risk, H and K are sums over the steps so far, and a and b change only when one of its rows enters or leaves. So the
 * products of (a, b, W), added over clusters, give every step's variance in one pass.
 */
function jackknifeVariances(cohort: StudyRows, steps: readonly Step[]): number[] {
  const { time, event, competed, weights, clusters, counts } = cohort;
  const units = clusters ? numberLabels(clusters) : range(time.length);
  const states = new Float64Array(3 * time.length);
  const products = new Float64Array(9);
  const move = (row: number, change: readonly number[]): void => {
    const state = states.subarray(3 * units[row], 3 * units[row] + 3);
    const tally = (sign: number): void => {
      for (let k = 0; k < 9; k++)
        products[k] += (sign * state[k % 3] * state[Math.floor(k / 3)]) / ((!clusters && counts?.[row]) || 1);
    };
    tally(-1);
    for (let k = 0; k < 3; k++) state[k] += weights[row] * change[k];
    tally(1);
  };
  const { first, end } = spansIn(cohort, steps);
  const [entering, leaving] = [first, end].map((places) =>
    groupRows(places.map((place, row) => (first[row] < end[row] ? place : -1))),
  );
  let h = 0;
  let k = 0;
  return steps.map(({ atRisk, events, ended, greenwood, incidence }, s) => {
    const before = steps[s - 1]?.eventFree ?? 1;
    for (const row of entering.get(s) ?? []) move(row, [-k, -h, 1]);
    h += greenwood;
    k -= (before * events) / atRisk ** 2 + incidence * greenwood;
    for (const row of leaving.get(s + 1) ?? []) {
      const jump = event[row] || competed?.[row] ? (greenwood * atRisk) / ended : 0;
      move(row, [k + (event[row] * before) / atRisk + incidence * jump, h - jump, -1]);
    }
    return Math.max(0, quadraticForm(products, Float64Array.of(1, incidence, k + incidence * h)));
  });
}

/** On the scale of ln(−ln chance), which keeps them within 0 and 1. */
export function logLogLimits(chance: number, variance: number): Estimate<number | null> {
  if (chance === 1) return { estimate: 1, lower: 1, upper: 1 };
  if (!(chance > 0 && chance < 1)) return { estimate: chance, lower: null, upper: null };
  const factor = Math.exp((critical * Math.sqrt(variance)) / (chance * -Math.log(chance)));
  return { estimate: chance, lower: chance ** factor, upper: chance ** (1 / factor) };
}

export function restrictedMeanOf(
  cohort: StudyRows,
  steps: readonly Step[],
  until: number,
): GroupDescription["restrictedMean"] {
  const timeOf = (s: number): number => Math.min(until, steps[s]?.time ?? until);
  // The area under the curve from each step on.
  const areas = new Float64Array(steps.length + 1);
  for (let s = steps.length - 1; s >= 0; s--)
    areas[s] = areas[s + 1] + steps[s].eventFree * (timeOf(s + 1) - timeOf(s));
  let variance = sum(steps.map(({ greenwood }, s) => areas[s] ** 2 * greenwood));
  if (cohort.isRobust) {
    const gathered = [0];
    for (const [s, { greenwood }] of steps.entries()) gathered.push(gathered[s] + areas[s] * greenwood);
    const { first, end } = spansIn(cohort, steps);
    const lost = (s: number): number => (areas[s] * steps[s].greenwood * steps[s].atRisk) / steps[s].ended;
    const scores = cohort.weights.map(
      (weight, row) =>
        weight * (gathered[end[row]] - gathered[first[row]] - (cohort.event[row] && lost(end[row] - 1))),
    );
    [variance] = clusterProducts(cohort, [scores]);
  }
  return { until, estimate: timeOf(0) + areas[0], standardError: Math.sqrt(variance) };
}
