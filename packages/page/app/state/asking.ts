// The questions that are open now.
import { isDoubt } from "@tcsurv/core/support";
import type { Warning } from "tcsurv/browser";
import { type Controls, fitControls } from "../options/controls.ts";
import { isBlank } from "../options/settings.ts";
import { hasRemedy, topicOf } from "../words/questions.ts";
import { isBorne } from "./answers.ts";
import { inputOf, isStale, outcomeOf, readingControlsIn } from "./inputs.ts";
import type { State } from "./state.ts";

export const studyControlsIn = (state: State): Controls => ({
  ...readingControlsIn(state, "study"),
  ...fitControls,
});

function unanswered(state: State, warnings: readonly Warning[]): Warning[] {
  const { study } = state;
  const controls = studyControlsIn(state);
  return warnings.filter(
    (warning) =>
      study && (isDoubt(warning) || hasRemedy(warning, controls)) && !isBorne(study, topicOf(warning)),
  );
}

/** What the study's reading has to say. Only a fit knows of the trend, which settles a doubt about the start date. */
export function studyWarnings(state: State): readonly Warning[] {
  const { warnings = [] } = outcomeOf(state, "readBack")?.output ?? {};
  return warnings.filter(({ code }) => code !== "start-date" || isBlank(state.study?.settings.trend));
}

export const askedBeforeFit = (state: State): Warning[] => unanswered(state, studyWarnings(state));

export const askedAfterFit = (state: State): Warning[] =>
  state.model?.origin && !isStale(state) ? unanswered(state, state.model.summary.warnings) : [];

/** What a job found in its file, and can be mended there. The model's own doubts cannot. */
export function askedAfterJob(
  { model, use }: State,
  warnings: readonly Warning[],
  controls: Controls,
): Warning[] {
  const own = model?.summary.warnings.map(topicOf) ?? [];
  return warnings.filter(
    (warning) =>
      use &&
      hasRemedy(warning, controls) &&
      !own.includes(topicOf(warning)) &&
      !isBorne(use, topicOf(warning)),
  );
}

/** No bound is shown until every doubt has had an answer. */
export function isReadyToFit(state: State): boolean {
  const isUnderstood = outcomeOf(state, "readBack")?.output !== undefined;
  return isUnderstood && inputOf(state, "fit")?.output !== undefined && !askedBeforeFit(state).some(isDoubt);
}
