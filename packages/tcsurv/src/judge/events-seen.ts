import { range } from "@tcsurv/core/numerics";
import { type CaseData, withoutNoise } from "@tcsurv/core/support";
import { hasEnded } from "@tcsurv/dataset/internal";
import { visitOutlooks } from "../forecast/outlooks.ts";
import type { RunningCases } from "../forecast/running.ts";
import type { ModelState } from "../state/state.ts";

const steps = 12;

/**
 * The events among the running cases in the time ahead. One that is lost on the way counts by its chance for the rest of
 * the period, times the events seen over those expected while cases were followed. `followed` is the share that could be seen.
 */
export function eventsSeen(
  state: ModelState,
  running: RunningCases,
  outcomes: CaseData,
  within: number,
): { seen: number; followed: number } {
  const { study, rows, ages } = running;
  const horizons = Float64Array.from(range(steps), (k) => ((k + 1) * within) / steps);
  let events = 0;
  let expected = 0;
  let unseen = 0;
  visitOutlooks(state, running, horizons, (i, { chances, hazards, eventFree }) => {
    const size = outcomes.weights[i] * (study.counts?.[rows[i]] ?? 1);
    const ahead = Math.max(0, withoutNoise(outcomes.time[i] - ages[i], ages[i]));
    const atExit = (values: Float64Array, atStart: number): number => {
      const place = steps * Math.min(1, ahead / within);
      const before = values[Math.floor(place) - 1] ?? atStart;
      return place < steps ? before + (place % 1) * (values[Math.floor(place)] - before) : before;
    };
    if (ahead <= within) events += size * outcomes.event[i];
    expected += size * atExit(hazards, 0);
    if (ahead < within && !hasEnded(outcomes, i))
      unseen += (size * (chances[steps - 1] - atExit(chances, 0))) / Math.max(1e-9, atExit(eventFree, 1));
  });
  if (unseen === 0) return { seen: events, followed: 1 };
  return {
    seen: events + (expected > 0 ? events / expected : 1) * unseen,
    followed: expected / (expected + unseen),
  };
}
