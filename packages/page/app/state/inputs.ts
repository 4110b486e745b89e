// What each task would be given now. A result is shown only while it was made from exactly that.
import { unitOf } from "@tcsurv/dataset/internal";
import { caseOf } from "../case/fields.ts";
import {
  type Controls,
  describeControls,
  fitControls,
  lookControls,
  readingControls,
  readingControlsFor,
} from "../options/controls.ts";
import { type Job, type JobControls, jobControls, rowSettings } from "../options/jobs.ts";
import { isBlank, optionsOf } from "../options/settings.ts";
import type { Notation } from "../options/typed.ts";
import {
  type InputOf,
  type JobInput,
  type Outcome,
  type OutputOf,
  plainError,
  type Sketch,
  type Source,
  type StudyInput,
  type Task,
} from "../worker/protocol.ts";
import type { Model, Place, Setup, State } from "./state.ts";

export const sketchTasks = { study: "sketch", use: "laterSketch" } as const;

const sourceOf = ({ file, settings }: Setup): Source => ({
  file,
  reading: optionsOf(readingControls, settings, { mark: "." }),
});

/** Of a file that could be read as it is now set up. */
export function sketchIn(state: State, place: Place): Sketch | undefined {
  const sketch = outcomeOf(state, sketchTasks[place])?.output;
  return sketch?.error ? undefined : sketch;
}

/** The last sketch of this file, however it was read. Its format and sheets still hold. */
export function glimpseOf(state: State, place: Place): Sketch | undefined {
  const result = state.results[sketchTasks[place]];
  const isOfFile = result && (JSON.parse(result.key) as Source).file.id === state[place]?.file.id;
  return isOfFile ? (result.output as Sketch | undefined) : undefined;
}

export const readingControlsIn = (state: State, place: Place): Controls =>
  readingControlsFor(glimpseOf(state, place)?.format);

export function notationIn(state: State, place: Place): Notation {
  const { columns } = state[place] ?? {};
  const sketch = sketchIn(state, place);
  if (place === "use") {
    // A model that was fitted on whole numbers knows no mark, but its file may.
    const own = state.model?.form.notation;
    return { ...own, mark: own?.mark === "," ? "," : (sketch?.mark ?? "."), columns };
  }
  const outcome = optionsOf(
    { time: describeControls.time, unit: describeControls.unit },
    state.study?.settings ?? {},
    { mark: "." },
  );
  const start = sketch?.columns.find(({ name }) => name === state.study?.settings.start);
  const unit = unitOf({ outcome: { event: "", ...outcome }, unit: start?.unit });
  return { mark: sketch?.mark ?? ".", columns, unit };
}

/** Whether the outcome's columns have been named. */
export function isFilledIn({ settings: { time, start, end, event, allEnded } }: Setup): boolean {
  return (!isBlank(time) || !(isBlank(start) || isBlank(end))) && (!isBlank(event) || allEnded === true);
}

function studyInput(state: State, controls: Controls): StudyInput | undefined {
  const { study } = state;
  if (!study || !sketchIn(state, "study") || !isFilledIn(study)) return undefined;
  return {
    source: sourceOf(study),
    options: optionsOf(controls, study.settings, notationIn(state, "study")),
    controls: { ...readingControlsIn(state, "study"), ...fitControls, ...controls },
  };
}

function lookInput(state: State): StudyInput | undefined {
  const input = studyInput(state, { ...describeControls, ...lookControls });
  if (!input) return undefined;
  const { reference, ...options } = input.options;
  const isSet = options.by !== undefined && reference !== undefined;
  return {
    ...input,
    options: isSet ? { ...options, reference: { [String(options.by)]: reference } } : options,
  };
}

/** Whether the jobs are on the fit's own rows. Another sheet of its workbook holds others. */
export function isOwnFile(state: State): boolean {
  const { use } = state;
  const study = state.model?.origin?.study;
  if (!use || use.file !== study?.file) return false;
  const first = glimpseOf(state, "use")?.sheets[0];
  return (use.settings.sheet ?? first) === (study.settings.sheet ?? first);
}

/** Those that apply, the most likely first. */
export function jobsIn(state: State): Job[] {
  const { model } = state;
  if (!model) return [];
  const { start, subject, allEnded } = model.summary.outcome;
  const isFleet = (start ?? subject) !== undefined && !allEnded;
  return [
    ...(isFleet ? (["forecast", "predict"] as const) : (["predict", "forecast"] as const)),
    // The fit's own rows would flatter it.
    ...(isOwnFile(state) ? [] : (["evaluate", "update"] as const)),
    ...(model.origin && model.isDated ? (["backtest"] as const) : []),
  ];
}

export const jobIn = (state: State): Job =>
  jobsIn(state).find((job) => job === state.job) ?? jobsIn(state)[0];

export function jobControlsIn({ model, use }: State, job: Job): JobControls {
  return jobControls(job, {
    isDated: model?.isDated ?? false,
    hasSurvived: !isBlank(use?.settings.survived),
    isAsNew: use?.settings.asNew === true,
    roles: Object.entries(model?.summary.outcome ?? {}).flatMap(([role, value]) =>
      value === undefined ? [] : role,
    ),
  });
}

/** The fit's options, but for the dates of another export, and for those that its own file shows in its controls. */
function refitOptions(state: State, { origin }: Model): object {
  const omitted = ["studyEnd", "asOf", ...(isOwnFile(state) ? rowSettings : [])];
  return Object.fromEntries(
    Object.entries(origin?.options ?? {}).filter(([name]) => !omitted.includes(name)),
  );
}

function jobInput(state: State, job: Job): JobInput | undefined {
  const { model, use } = state;
  if (!model || !use || !sketchIn(state, "use") || !jobsIn(state).includes(job)) return undefined;
  const { main, more } = jobControlsIn(state, job);
  const own = optionsOf({ ...main, ...more }, use.settings, notationIn(state, "use"));
  const defaults = { backtest: refitOptions(state, model), forecast: { within: [model.usualPeriod] } }[
    job as string
  ];
  return {
    model: model.file,
    source: sourceOf(use),
    options: { ...defaults, ...own },
    controls: { ...readingControlsIn(state, "use"), ...main, ...more },
  };
}

const inputs: { readonly [Name in Task]: (state: State) => InputOf<Name> | undefined } = {
  sketch: ({ study }) => study && sourceOf(study),
  laterSketch: ({ use }) => use && sourceOf(use),
  readBack: (state) => studyInput(state, describeControls),
  look: lookInput,
  fit: (state) => studyInput(state, fitControls),
  open: ({ offered }) => offered,
  oneCase: ({ model, entries, plotWidth }) =>
    model && !model.summary.curves
      ? { model: model.file, one: caseOf(model.form, entries), width: plotWidth }
      : undefined,
  calculator: ({ model }) => model?.file,
  predict: (state) => jobInput(state, "predict"),
  forecast: (state) => jobInput(state, "forecast"),
  evaluate: (state) => jobInput(state, "evaluate"),
  update: (state) => jobInput(state, "update"),
  backtest: (state) => jobInput(state, "backtest"),
};

/** The input, or why what was typed makes none. Undefined while something that it needs is lacking. */
export function inputOf<Name extends Task>(state: State, task: Name): Outcome<InputOf<Name>> | undefined {
  try {
    const input = inputs[task](state);
    return input === undefined ? undefined : { output: input };
  } catch (error) {
    return { error: plainError(error) };
  }
}

/** A file counts by its `id`, and options come in the order of their controls. */
export const keyOf = (input: unknown): string => JSON.stringify(input);

/** The only way to a result. One that was made from any other input is stale, and is not given. */
export function outcomeOf<Name extends Task>(state: State, task: Name): Outcome<OutputOf<Name>> | undefined {
  const input = inputOf(state, task);
  if (input?.error) return { error: input.error };
  const result = state.results[task];
  return input && result?.key === keyOf(input.output) ? (result as Outcome<OutputOf<Name>>) : undefined;
}

/** A model stays in use when its study is changed, but no longer stands for it. */
export function isStale(state: State): boolean {
  const origin = state.model?.origin;
  return origin !== undefined && origin.key !== keyOf(inputOf(state, "fit")?.output);
}
