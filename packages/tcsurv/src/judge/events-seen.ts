import { gather, range, sum } from "@tcsurv/core/numerics";
import { type CaseData, distributionOf, withoutNoise } from "@tcsurv/core/support";
import { hasEnded } from "@tcsurv/dataset/internal";
import { forEachOutlook } from "../forecast/outlooks.ts";
import type { RunningCases } from "../forecast/running.ts";
import type { ModelState } from "../state/state.ts";

const steps = 12;

/** For each running case, weighted: whether it had the event in the period, its hazard while it was followed, and its chance after it was lost. */
export type EventTerms = Record<"events" | "expected" | "unseen", Float64Array>;

export function eventTermsOf(
  state: ModelState,
  running: RunningCases,
  outcomes: CaseData,
  within: number,
): EventTerms {
  const { study, rows, ages } = running;
  const periods = Float64Array.from(range(steps), (k) => ((k + 1) * within) / steps);
  const events = new Float64Array(rows.length);
  const expected = new Float64Array(rows.length);
  const unseen = new Float64Array(rows.length);
  forEachOutlook(state, running, periods, (i, { chances, hazards, eventFree }) => {
    const size = outcomes.weights[i] * (study.counts?.[rows[i]] ?? 1);
    const ahead = Math.max(0, withoutNoise(outcomes.time[i] - ages[i], ages[i]));
    const atExit = (values: Float64Array, atStart: number): number => {
      const place = steps * Math.min(1, ahead / within);
      const before = values[Math.floor(place) - 1] ?? atStart;
      return place < steps ? before + (place % 1) * (values[Math.floor(place)] - before) : before;
    };
    if (ahead <= within * (1 + 1e-9)) events[i] = size * outcomes.event[i];
    expected[i] = size * atExit(hazards, 0);
    // No case runs past the horizon, so one that reached it was not lost.
    const isLost = !hasEnded(outcomes, i) && outcomes.time[i] < (study.blueprint.roles.horizon ?? Infinity);
    if (isLost && ahead < within * (1 - 1e-9))
      unseen[i] = (size * (chances[steps - 1] - atExit(chances, 0))) / Math.max(1e-9, atExit(eventFree, 1));
  });
  return { events, expected, unseen };
}

/**
 * The events among some of the running cases. One that was lost on the way counts by its chance for the rest of the period,
 * times the events seen over those expected while cases were followed. `followed` is the share that could be seen.
 */
export function eventsSeen(terms: EventTerms, places: Int32Array): { seen: number; followed: number } {
  const [events, expected, unseen] = [terms.events, terms.expected, terms.unseen].map((values) =>
    sum(gather(values, places)),
  );
  if (unseen === 0) return { seen: events, followed: 1 };
  return {
    seen: events + (expected > 0 ? events / expected : 1) * unseen,
    followed: expected / (expected + unseen),
  };
}

const fewestEvents = 10;

/** The share of the events among the tenth of cases with the highest risks. Cases with one risk share their places. */
export function topTenthOf(
  { events }: EventTerms,
  risks: Float64Array,
  sizes: Float64Array,
): number | undefined {
  if (events.filter(Boolean).length < fewestEvents) return undefined;
  const { quantile, shareAtMost, shareBelow } = distributionOf(risks, sizes);
  const edge = quantile(0.9);
  const tied = (shareAtMost(edge) - 0.9) / (shareAtMost(edge) - shareBelow(edge));
  return (
    sum(events.map((some, i) => (risks[i] > edge ? some : risks[i] === edge ? tied * some : 0))) / sum(events)
  );
}
