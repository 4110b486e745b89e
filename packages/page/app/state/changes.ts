// Every way in which the state changes. Each is a pure function.
import { readingControls } from "../options/controls.ts";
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

export const setSettings = (place: Place, changes: Settings): Change =>
  inSetup(place, (setup) => {
    // Another sheet holds other rows, of which nothing has been asked yet.
    const isOtherSheet = "sheet" in changes && changes.sheet !== setup.settings.sheet;
    const base = isOtherSheet ? { ...standingAnswers(setup).reduceRight(undone, setup), answers: [] } : setup;
    const overtaken = Object.keys(changes).flatMap((name) => valuesOfColumn[name] ?? []);
    const cleared = Object.fromEntries(overtaken.map((name) => [name, undefined]));
    return { ...base, settings: { ...base.settings, ...cleared, ...changes } };
  });

/** Settings that name columns do not outlive them. A study then starts from the proposal. */
export const takeSketch = (place: Place, { columns: sketches, proposal, error }: Sketch): Change =>
  inSetup(place, (setup) => {
    const columns = sketches.map(({ name }) => name);
    if (error || isSame(columns, setup.columns)) return setup;
    const kept = place === "study" ? proposal : some(setup.settings, [...periodSettings, "exportDay"]);
    return { file: setup.file, settings: { ...readingOf(setup.settings), ...kept }, answers: [], columns };
  });

function ownFileOf({ origin }: Model): Setup | undefined {
  if (!origin) return undefined;
  const { file, settings, columns } = origin.study;
  const exportDay = isBlank(settings.asOf) ? settings.studyEnd : settings.asOf;
  // A file with several endpoints is used for the one that was fitted.
  const shared = some(settings, ["where", "missing", "dateOrder"]);
  return { file, settings: { ...readingOf(settings), ...shared, exportDay }, answers: [], columns };
}

/** A file that the user chose for the jobs stays. Otherwise they are done on the model's own, if it is at hand. */
export const useModel =
  (model: Model): Change =>
  (state) => ({
    ...state,
    model,
    models: state.models.includes(model) ? state.models : [...state.models, model],
    entries: {},
    use: state.use && !isOwnFile(state) ? state.use : ownFileOf(model),
  });

export const restoreStudy: Change = (state) => ({
  ...state,
  study: state.model?.origin?.study ?? state.study,
});
