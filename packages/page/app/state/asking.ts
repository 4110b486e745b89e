// The questions that are open now.
import { isDoubt } from "@tcsurv/core/support";
import type { Warning } from "tcsurv/browser";
import { type Controls, fitControls } from "../options/controls.ts";
import { isBlank } from "../options/settings.ts";
import { isWorthAsking, topicOf } from "../words/questions.ts";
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
    (warning) => study && isWorthAsking(warning, controls) && !isBorne(study, topicOf(warning)),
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

/** No bound is shown until every doubt has had an answer. */
export function isReadyToFit(state: State): boolean {
  const isUnderstood = outcomeOf(state, "readBack")?.output !== undefined;
  return isUnderstood && inputOf(state, "fit")?.output !== undefined && !askedBeforeFit(state).some(isDoubt);
}
