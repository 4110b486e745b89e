// Every way in which the state changes. Each is a pure function.
import { carriedEntries } from "../case/fields.ts";
import { readingControls } from "../options/controls.ts";
import { rowSettings } from "../options/jobs.ts";
import { isBlank, isSame, type Settings } from "../options/settings.ts";
import type { HeldFile, Sketch } from "../worker/protocol.ts";
import { standingAnswers, undone } from "./answers.ts";
import { isOwnFile } from "./inputs.ts";
import type { Model, Place, Setup, State } from "./state.ts";

export type Change = (state: State) => State;

export const inSetup =
  (place: Place, change: (setup: Setup) => Setup): Change =>
  (state) => {
    const setup = state[place];
    return setup ? { ...state, [place]: change(setup) } : state;
  };

/** What was typed for the jobs is of use for the next file too, unless it is about one file. */
const periodSettings = ["within", "times", "top", "backtestWithin", "at"];

const some = (settings: Settings, names: readonly string[]): Settings =>
  Object.fromEntries(Object.entries(settings).filter(([name]) => names.includes(name)));

const readingOf = (settings: Settings): Settings => some(settings, Object.keys(readingControls));

export const chooseFile =
  (place: Place, file: HeldFile): Change =>
  (state) => {
    const settings = place === "use" ? some(state.use?.settings ?? {}, periodSettings) : {};
    return { ...state, [place]: { file, settings, answers: [] }, offered: undefined };
  };

/** These hold values of another setting's column, and go when that changes. */
const valuesOfColumn: Readonly<Record<string, string>> = { event: "eventValue", by: "reference" };

const withSettings = (place: Place, changes: Settings): Change =>
  inSetup(place, (setup) => {
    // Another sheet holds other rows, of which nothing has been asked yet.
    const isOtherSheet = "sheet" in changes && changes.sheet !== setup.settings.sheet;
    const base = isOtherSheet ? { ...standingAnswers(setup).reduceRight(undone, setup), answers: [] } : setup;
    const overtaken = Object.keys(changes).flatMap((name) => valuesOfColumn[name] ?? []);
    const cleared = Object.fromEntries(overtaken.map((name) => [name, undefined]));
    return { ...base, settings: { ...base.settings, ...cleared, ...changes } };
  });

export const setSettings =
  (place: Place, changes: Settings): Change =>
  (state) => {
    const next = withSettings(place, changes)(state);
    const { model, use } = next;
    if (place !== "use" || !model || !use || isOwnFile(next) === isOwnFile(state)) return next;
    // The fit's day and rows go with its own sheet.
    const settings = { ...readingOf(use.settings), ...some(use.settings, periodSettings) };
    return { ...next, use: isOwnFile(next) ? ownFileOf(model, use) : { ...use, settings, answers: [] } };
  };

/** Settings that name columns do not outlive them. A study then starts from the proposal. */
export const takeSketch = (place: Place, { columns: sketches, proposal, error }: Sketch): Change =>
  inSetup(place, (setup) => {
    const columns = sketches.map(({ name }) => name);
    if (error || isSame(columns, setup.columns)) return setup;
    const kept = place === "study" ? proposal : some(setup.settings, [...periodSettings, "exportDay"]);
    return { file: setup.file, settings: { ...readingOf(setup.settings), ...kept }, answers: [], columns };
  });

function ownFileOf({ origin }: Model, last: Setup | undefined): Setup | undefined {
  if (!origin) return undefined;
  const { file, settings, columns } = origin.study;
  const exportDay = isBlank(settings.asOf) ? settings.studyEnd : settings.asOf;
  // A file with several endpoints is used for the one that was fitted.
  const shared = some(settings, rowSettings);
  const periods = last?.file === file ? some(last.settings, periodSettings) : {};
  return {
    file,
    settings: { ...readingOf(settings), ...shared, ...periods, exportDay },
    answers: [],
    columns,
  };
}

/** A file that the user chose for the jobs stays. Otherwise they are done on the model's own, if it is at hand. */
export const useModel =
  (model: Model): Change =>
  (state) => ({
    ...state,
    model,
    models: state.models.includes(model) ? state.models : [...state.models, model],
    entries: state.model ? carriedEntries(state.entries, state.model.form, model.form) : {},
    use: state.use && !isOwnFile(state) ? state.use : ownFileOf(model, state.use),
  });

export const restoreStudy: Change = (state) => ({
  ...state,
  study: state.model?.origin?.study ?? state.study,
});
