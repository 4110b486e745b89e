import { kindOf } from "@tcsurv/calibration/internal";
import { counted, isDoubt, percent, quoted, rounded } from "@tcsurv/core/support";
import { inUnit } from "@tcsurv/dataset/internal";
import type { FitSummary } from "../results.ts";
import { hazardWords } from "./dropouts.ts";
import { eventWords } from "./figures.ts";

type Promised = Pick<
  FitSummary,
  "promise" | "warnings" | "outcome" | "interval" | "timeStep" | "trend" | "curves" | "unit" | "eventName"
>;

export function coveredWords(promised: Promised, tense: "will" | "did"): string {
  const { covered } = kindOf({
    competing: promised.outcome.competing,
    interval: promised.interval,
  }).definition;
  return promised.eventName
    ? covered[tense].replace("have the event", () => `have the event ${eventWords(promised)}`)
    : covered[tense];
}

/** While there is a doubt, the promise is made only on condition. */
export function promiseSentence(promised: Promised): string {
  const {
    promise: { alpha, beta, guarantee, dropoutHazard = 1 },
    warnings,
    outcome: { groups, subject, entry },
  } = promised;
  const hasSmallGroups = warnings.some(({ code }) => code === "small-groups");
  const which = hasSmallGroups ? " that has enough rows for a promise of its own" : "";
  const where = groups === undefined ? "" : `in each group of ${quoted(groups)}${which}, `;
  let cases = entry === undefined ? "future cases" : "future cases that enter as these did";
  if (subject !== undefined) cases = "cases, each taken at a random moment of a history like these,";
  const evenIf =
    dropoutHazard > 1
      ? `, even if those who drop out have ${hazardWords(dropoutHazard)} of like cases that stay`
      : "";
  const claim = `${where}at least ${percent(1 - alpha)} of ${cases} will ${coveredWords(promised, "will")}${promised.timeStep ? ", going by the recorded time" : ""}${evenIf}.`;
  const confidence =
    guarantee === "marginal"
      ? "on average over data sets like this one"
      : `with ${percent(1 - beta)} confidence`;
  const condition = promised.curves
    ? "the model that gave the curves never saw these rows"
    : promised.trend && "the trend goes on";
  const basis = condition ? `if ${condition}, then ${confidence}` : confidence;
  const doubts = warnings.filter(isDoubt).length;
  if (doubts === 0) return `${basis[0].toUpperCase()}${basis.slice(1)}, ${claim}`;
  return `Only if the ${doubts === 1 ? "doubt below is" : `${doubts} doubts below are`} unfounded: ${basis}, ${claim}`;
}

/** Where given curves came from, and what they must be. */
export function givenCurveSentences(promised: Promised): string[] {
  if (!promised.curves) return [];
  const { prefix, times } = promised.curves;
  return [
    `The survival curves were read from ${counted(times.length, "column")} named ${quoted(prefix)} and a time. They end at ${inUnit(String(times.at(-1)), promised)}, and no bound is later.`,
    "These rows must be new to the model that gave the curves, or its bounds will be too late. Later tables need the same columns, from that same model.",
  ];
}

/** What the times are, where they are not simply those of the events. */
export function checkSentences(promised: Promised): string[] {
  const {
    outcome: { lastWell, checkedEvery },
    timeStep,
  } = promised;
  if ((lastWell ?? checkedEvery) !== undefined)
    return [
      "The events are interval-censored. Each was dated at the last check that found nothing, so the bounds hold for when it really happened. The model's scores are of that earlier date. A case's chances and median are of the check at which its event is found.",
      ...(checkedEvery === undefined
        ? []
        : [
            "`checkedEvery` assumes that no check was missed. If any was, the bounds are too late: name each case's last clear check as `lastWell`.",
          ]),
    ];
  if (!timeStep) return [];
  return [
    `Events are recorded in steps of about ${inUnit(rounded(timeStep), promised)}. If they really happen then, all is well. If they are only found then, as at a scan or an inspection (interval censoring), they happened sooner: give \`checkedEvery\` ${rounded(timeStep)}, or \`lastWell\`.`,
  ];
}

/** Each group has its own τ, which is smaller where it has fewer rows. */
export const notForComparing = (column: string): string =>
  `Compare the groups of ${quoted(column)} by their curves, not by their bounds: each is calibrated on its own, so a better group can get earlier ones.`;
