import { countAtMost } from "@tcsurv/core/numerics";
import { counted, greatest, listed, quoted, rounded, timeText } from "@tcsurv/core/support";
import type { OutcomeOptions } from "@tcsurv/dataset";
import { atRiskRows, type StudyRows } from "./cohort.ts";
import { stepsOf } from "./curve.ts";
import { atRiskCounter } from "./group.ts";
import type { GroupDescription } from "./results.ts";

/** One curve's rows and figures. */
export interface Described {
  readonly cohort: StudyRows;
  readonly figures: GroupDescription;
}

/** What a reader must know of the curves: that of all the cases, and then any groups'. */
export function notesOnCurves(curves: readonly Described[], options: OutcomeOptions): string[] {
  const [{ cohort: all, figures: overall }, ...groups] = curves;
  const namesOf = (some: readonly Described[]): string =>
    listed(some.map(({ figures }) => quoted(figures.name)));
  const lacking = curves.filter(({ figures }) => !figures.weibull);
  const resting = curves.filter(
    ({ figures }) => Math.abs((figures.curve.at(-1)?.estimate ?? 0) - 0.5) < 1e-8,
  );
  const until = overall.restrictedMean?.until ?? Infinity;
  const shortest = groups.filter(({ cohort }) => greatest(cohort.time) === until);
  const strays = all.competed ? [] : groups.filter(({ figures }) => !figures.restrictedMean);
  const notes: [unknown, string][] = [
    [
      all.competed,
      "With competing events the curve is the event's cumulative incidence, and there is no restricted mean or Weibull fit. The log-rank test and the hazard ratios compare its cause-specific hazard: its rate among the cases still at risk.",
    ],
    [
      !all.competed && lacking.length > 0,
      `There is no Weibull fit for ${namesOf(lacking)}: it takes events at two times or more, none at time 0, and a likelihood with a maximum.`,
    ],
    [
      until < greatest(all.time),
      `Every mean stops at ${timeText(until)}, where follow-up ends for ${namesOf(shortest)}, so that they can be compared.`,
    ],
    [
      strays.length > 0,
      `There is no mean for ${namesOf(strays)}, whose follow-up ends well before ${timeText(until)}: so few cases are not allowed to cut the others' means short.`,
    ],
    [
      resting.length > 0,
      `The curve for ${namesOf(resting)} ends at exactly one half. Its median is the middle of that last stretch, as from R's quantile(); R's printed summary gives the start.`,
    ],
    [
      options.lastWell ?? options.checkedEvery,
      "These figures go by the times at which events were found, which is later than they happened.",
    ],
  ];
  return [...notes.flatMap(([applies, note]) => (applies ? note : [])), ...thinStartNotes(curves)];
}

/** More would bury the other notes. */
const mostThinStarts = 4;

function thinStartNotes(curves: readonly Described[]): string[] {
  const thin = curves.flatMap(({ cohort, figures }, k) => {
    const start = thinStartOf(cohort);
    return start ? { ...start, name: k > 0 ? quoted(figures.name) : undefined } : [];
  });
  const rest = thin.slice(mostThinStarts).map(({ name }) => name ?? "");
  const notes = thin
    .slice(0, mostThinStarts)
    .map(
      ({ name, time, atRisk }) =>
        `Only ${counted(atRisk, "case")}${name ? ` of ${name}` : ""} had entered and not left at time ${rounded(time)}, and the whole curve after it rests on so few. It is steadier if every earlier entry is moved up to a time when many had entered.`,
    );
  return rest.length > 0 ? [...notes, `The same holds for ${listed(rest)}.`] : notes;
}

/** With late entry: the first ending among a few cases that many more were to join, or that left none for them to join. */
function thinStartOf(all: StudyRows): { time: number; atRisk: number } | undefined {
  if (!all.entry) return undefined;
  const cohort = atRiskRows(all);
  const steps = stepsOf(cohort);
  const atRiskAt = atRiskCounter(cohort);
  // No risk set grows but by an entry, so the largest after any time is at an exit.
  const exits = cohort.time.toSorted();
  const sizes = exits.map(atRiskAt);
  const mostFrom = sizes.slice();
  for (let k = sizes.length - 2; k >= 0; k--) mostFrom[k] = Math.max(sizes[k], mostFrom[k + 1]);
  return steps
    .map(({ time, eventFree }) => ({ time, eventFree, atRisk: atRiskAt(time) }))
    .find(({ time, eventFree, atRisk }) => {
      const later = mostFrom[countAtMost(exits, time)] ?? 0;
      return (atRisk < 10 && later >= 3 * atRisk + 10) || (eventFree === 0 && later > 0);
    });
}
