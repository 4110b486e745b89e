import { coverageUnder } from "@tcsurv/calibration/internal";
import { percent, quoted } from "@tcsurv/core/support";
import type { FitSummary } from "../results.ts";
import { asCoverage } from "./figures.ts";

/** Such as "twice the hazard". */
export const hazardWords = (ratio: number): string =>
  `${ratio === 1 ? "the same" : ratio === 2 ? "twice the" : `${ratio} times the`} hazard`;

/** The coverage if dropouts fare worse, and who was taken for one. */
export function dropoutSentences({ dropouts, outcome, groups }: FitSummary): string[] {
  if (!dropouts) return [];
  const { coverage, worst, isAssumed, group } = dropouts;
  if (worst === coverage[0].estimate)
    return ["No case dropped out before its bound, so the promise does not rest on how dropouts fare."];
  const twice = asCoverage(coverageUnder(dropouts, 2));
  const fourfold = asCoverage(coverageUnder(dropouts, 4));
  const name = groups?.find(({ level }) => level === group)?.name ?? group;
  const where = name === undefined ? "" : ` for ${quoted(`${outcome.groups}: ${name}`)}, where it is lowest,`;
  return [
    `If those who drop out had twice the hazard of like cases that stay, coverage${where} would be about ${twice}; with four times, ${fourfold}; and at the very worst, ${asCoverage(worst)}.`,
    ...(isAssumed
      ? [
          "This file does not show which cases were still followed when the study ended, so every censored case counts as a dropout.",
        ]
      : []),
  ];
}

/** The same with the way out, but only where a fourfold hazard would break the promise by a margin that matters. */
export function dropoutAlert(summary: FitSummary): string[] {
  const { dropouts, promise } = summary;
  if (!dropouts) return [];
  if ((promise.dropoutHazard ?? 1) > 1) return dropoutSentences(summary);
  const fourfold = coverageUnder(dropouts, 4);
  const matters =
    fourfold < 1 - 1.1 * promise.alpha && dropouts.coverage[0].estimate - fourfold >= promise.alpha / 10;
  return matters
    ? [
        ...dropoutSentences(summary),
        `No data can show how they fare. To promise ${percent(1 - promise.alpha)} even so, give \`dropoutHazard\` 2, or the ratio that you fear.`,
      ]
    : [];
}
