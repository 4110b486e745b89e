import { percent } from "@tcsurv/core/support";
import { type Content, figure, paragraph, section, table } from "../html.ts";
import { coverageListPlot } from "../plots/evaluation.ts";
import { coveragePlot } from "../plots/fit.ts";
import { driftPlot } from "../plots/outlook.ts";
import { incidencePlot, remainingPlot } from "../plots/promises.ts";
import type { FitSummary } from "../results.ts";
import { dropoutSentences, hazardWords } from "../wording/dropouts.ts";
import { elapsedUnit, fixed, timeUnit } from "../wording/figures.ts";
import {
  changeWords,
  estimateSentence,
  groupCoverageRows,
  incidenceSentences,
  namedGroups,
} from "../wording/fit.ts";

// The parts of a fit's report that depend on the kind of promise.

export function remainingSection(summary: FitSummary): Content {
  const { remainingLife = [], outcome } = summary;
  const basis =
    outcome.subject === undefined
      ? "A case that is still event-free gets a later bound, by `survived`. The promise then holds among the cases that reach that time. Once too few rows of its group were followed so long, nothing more is promised."
      : "Each row is bounded from its own start, by its features then. The promise is for all such moments together.";
  return (
    remainingLife.length > 1 &&
    section(
      "How much longer?",
      paragraph(basis),
      figure(
        (width) => remainingPlot(summary, remainingLife, width),
        "The line is the median bound of the cases that are still event-free at that time, and the band holds half of their bounds.",
      ),
    )
  );
}

export function incidenceSection(summary: FitSummary): Content {
  const { incidence, promise, outcome } = summary;
  const unit = outcome.subject === undefined ? timeUnit(summary) : elapsedUnit(summary);
  return (
    incidence &&
    section(
      "Which event comes first?",
      paragraph(...incidenceSentences(summary)),
      figure(
        (width) => incidencePlot(incidence, promise.alpha, unit, summary, width),
        `The cumulative incidence for all rows together. A row's bound is near where its own curve for the event crosses the level line, at ${percent(promise.alpha)}.`,
      ),
    )
  );
}

export function calibrationSection(summary: FitSummary): Content {
  return section(
    "How the bounds were calibrated",
    paragraph(estimateSentence(summary)),
    summary.groups ? byGroup(summary) : forAll(summary),
  );
}

function forAll(summary: FitSummary): Content {
  const judged = summary.promise.guarantee === "marginal" ? "estimate" : "lower limit";
  const refit =
    summary.method === "crossFit"
      ? ", or an earlier one if the final curves would otherwise give bolder bounds than those that were checked"
      : "";
  return figure(
    (width) => coveragePlot(summary, width),
    `Moving right makes every ${summary.interval ? "interval narrower" : "bound later"}, and so covers fewer cases. The choice is the last point before the ${judged} first drops below the dashed line${refit}. It also stops before the cases whose own curve sets their bound would fall short, unless the largest τ was raised.`,
  );
}

function byGroup(summary: FitSummary): Content {
  const groups = namedGroups(summary)
    .filter(({ tau }) => tau > 0)
    .map(({ name, estimate, limit }) => ({
      name,
      estimate,
      interval: [limit, Math.max(estimate, 1 - summary.promise.alpha)] as const,
    }));
  return [
    groups.length > 0 &&
      figure(
        (width) => coverageListPlot(groups, summary.promise.alpha, width),
        "Each dot is a group's estimated coverage, and its line runs down to the lower confidence limit. A small group needs more room above the dashed promise, and so gets earlier bounds.",
      ),
    table(groupCoverageRows(summary)),
  ];
}

export function dropoutSection(summary: FitSummary): Content {
  const { dropouts, promise } = summary;
  if (!dropouts) return undefined;
  const { coverage, worst } = dropouts;
  const [{ estimate: alike }] = coverage;
  const rows = [
    ...coverage.map(({ hazard, estimate }) => ({ name: hazardWords(hazard), estimate })),
    { name: "the very worst", estimate: worst },
  ].map((row) => ({ ...row, interval: [row.estimate, alike] as const }));
  return section(
    "What if those who drop out fare worse?",
    paragraph(...dropoutSentences(summary)),
    worst < alike &&
      figure(
        (width) => coverageListPlot(rows, promise.alpha, width, "Coverage if dropouts fare worse"),
        "Each dot is the estimated coverage if a case has that hazard once it has dropped out, and its line is the loss. At the very worst, every dropout misses its bound. No data can show which is true. The dashed line is the promise.",
      ),
  );
}

const shapeWords = {
  flat: "The periods differ by no more than chance, or at random.",
  trend: "The periods lie along a line.",
  step: "The hazard changed in a step.",
  turn: "The hazard changed its course.",
  "late-reporting": "Events fall off in the last periods, as they do when they are reported late.",
  "missing-early": "The first periods have next to no events, as when those were deleted.",
};

export function driftSection({ drift }: FitSummary): Content {
  return (
    drift &&
    section(
      "Has the risk changed over the years?",
      paragraph(
        ...(drift.shape ? [shapeWords[drift.shape]] : []),
        `Taken as a steady trend, the hazard ${changeWords(drift.ratio)} a year; the 95% limits of that ratio are ${fixed(drift.lower, 2)} and ${fixed(drift.upper, 2)}.`,
      ),
      figure(
        (width) => driftPlot(drift, width),
        "Each dot is one period, with two standard errors to each side. If nothing has changed they lie about the dashed line; above it, more cases had the event than their ages, their features and any season explain.",
      ),
    )
  );
}
