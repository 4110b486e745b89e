import { quoted } from "@tcsurv/core/support";
import { inNaturalOrder, keyOf, spelledLevel } from "@tcsurv/dataset/internal";
import {
  type Content,
  figure,
  html,
  page,
  panels,
  paragraph,
  promiseFooter,
  section,
  table,
} from "../html.ts";
import { mostDrawnGroups, survivalPlot } from "../plots/description.ts";
import { label } from "../plots/draw.ts";
import { effectPlot } from "../plots/explanation.ts";
import { curvesPlot, spreadPlot } from "../plots/fit.ts";
import type { ColumnEffect, ExampleCurve, FitSummary } from "../results.ts";
import { elapsedUnit, eventWords, timeUnit } from "../wording/figures.ts";
import {
  boundDigits,
  boundSentences,
  dataSentence,
  fitHeadline,
  groupCurveRows,
  notCauses,
} from "../wording/fit.ts";
import { givenCurveSentences, notForComparing, promiseSentence } from "../wording/promise.ts";
import { stackRows } from "../wording/scores.ts";
import { unquotedReading } from "../wording/unquoted.ts";
import { updateSentences } from "../wording/update.ts";
import {
  calibrationSection,
  driftSection,
  dropoutSection,
  incidenceSection,
  remainingSection,
} from "./promise-sections.ts";
import { regressionSections } from "./regression-sections.ts";
import { scoreSections } from "./score-sections.ts";
import { columnRows, settingRows } from "./settings.ts";

export function fitPage(summary: FitSummary, examples: readonly ExampleCurve[], source?: string): string {
  const { warnings, competing, reading = [dataSentence(summary)] } = summary;
  return page(
    {
      title: "tcsurv fit report",
      headline: fitHeadline(summary),
      source,
      lead: [
        paragraph(promiseSentence(summary)),
        paragraph(...unquotedReading(reading)),
        summary.curves && paragraph(...givenCurveSentences(summary)),
        summary.update && paragraph(...updateSentences(summary)),
      ],
    },
    warnings,
    observedSection(summary),
    section(
      "The bounds",
      paragraph(...boundSentences(summary)),
      figure(
        (width) => spreadPlot(summary, width),
        "How the bounds of the file's own cases are spread. The wider, the more the features tell cases apart.",
      ),
      examples.length > 0 &&
        figure(
          (width) =>
            curvesPlot(
              examples,
              timeUnit(summary),
              width,
              competing && `Chance that ${label(eventWords(summary))} has not happened`,
              boundDigits(summary),
            ),
          `${
            summary.subjects
              ? "Each line is for a new subject with the features of one row of a history, and its dot is the bound."
              : "Each line is one case's estimated chance of being event-free, and its dot is that case's bound."
          } The promise is about the dots; the curves carry no guarantee.`,
        ),
      summary.groups && [
        table(groupCurveRows(summary)),
        paragraph(notForComparing(summary.outcome.groups ?? "")),
      ],
    ),
    effectSection(summary),
    remainingSection(summary),
    incidenceSection(summary),
    driftSection(summary),
    summary.scores &&
      scoreSections(summary.scores, summary, "Each row is scored by curves that were fitted without it."),
    calibrationSection(summary),
    dropoutSection(summary),
    section(
      "The learners",
      paragraph(
        "Each curve is a weighted mean of its learners. Each loss is cross-validated, on rows that the learner did not see: lower is better.",
      ),
      html`<h3>Survival: the time to the event</h3>${table(stackRows(summary.survival))}`,
      html`<h3>Censoring: how long cases stay observed</h3>${table(stackRows(summary.censoring))}`,
      competing && html`<h3>Competing events: how long cases escape them</h3>${table(stackRows(competing))}`,
    ),
    regressionSections(summary),
    section("The data", paragraph(dataSentence(summary)), table(columnRows(summary), true)),
    section("Settings", table(settingRows(summary), true)),
    promiseFooter,
  );
}

function observedSection(summary: FitSummary): Content {
  const { observed, competing } = summary;
  const more =
    (observed?.length ?? 0) > mostDrawnGroups ? ` Only the first ${mostDrawnGroups} groups are drawn.` : "";
  return (
    observed &&
    section(
      "What happened to the cases in the file?",
      figure(
        (width) => survivalPlot(observed, summary, width),
        `The data's own ${competing ? "cumulative incidence" : "Kaplan–Meier curve"}, with no model, and its 95% limits. Where few are still at risk, it is uncertain.${more}`,
      ),
    )
  );
}

/** With its levels as the file spells them, in their natural order. */
function asSpelled(effect: ColumnEffect, { columns }: FitSummary): ColumnEffect {
  const column = columns.find(({ name }) => name === effect.column);
  if (column?.kind === "flag")
    return { ...effect, values: effect.values.map((value) => (value ? "yes" : "no")) };
  if (column?.kind !== "category") return effect;
  const levels = inNaturalOrder(effect.values.map(String));
  return {
    ...effect,
    values: levels.map((level) => spelledLevel(column, level)),
    bounds: levels.map((level) => effect.bounds[effect.values.indexOf(level)]),
  };
}

function effectSection(summary: FitSummary): Content {
  const { groups } = summary.outcome;
  const effects = (summary.effects ?? []).filter(({ column }) => keyOf(column) !== keyOf(groups ?? ""));
  const bounds = effects.flatMap((effect) => effect.bounds);
  const reach = [Math.min(...bounds), Math.max(...bounds)];
  return (
    effects.length > 0 &&
    section(
      "What moves the bound?",
      panels(
        effects.map((effect) => effectPlot(asSpelled(effect, summary), reach, elapsedUnit(summary), 350)),
        `A typical case's bound as one column changes and the others stay, for the columns that move it most. ${notCauses}`,
      ),
      groups !== undefined && paragraph(`${quoted(groups)} is not drawn here.`, notForComparing(groups)),
    )
  );
}
