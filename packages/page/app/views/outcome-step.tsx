// From a file to a fit: read it back, settle its doubts, and only then fit.
import type { VNode } from "preact";
import { type Controls, fitControls, only, without } from "../options/controls.ts";
import { askedBeforeFit, studyControlsIn, studyWarnings } from "../state/asking.ts";
import { isFilledIn, outcomeOf, sketchIn } from "../state/inputs.ts";
import type { Store } from "../state/store.ts";
import { attendToFirst } from "./attention.ts";
import { Fields, Folded, type Form } from "./controls.tsx";
import { Button, Select } from "./inputs.tsx";
import { formIn } from "./place.ts";
import { Answers, ErrorCard, warningCards } from "./questions.tsx";
import { Remarks } from "./results.tsx";

const inView = ["time", "start", "end", "event", "unit", "eventValue", "exclude"];

const folds = {
  followUp: "Dates, gaps and which rows to use",
  shape: "Counts, histories and competing events",
  promise: "The promise",
};

const foldedIn = (section: string): Controls =>
  Object.fromEntries(
    Object.entries(without(fitControls, inView)).filter(([, control]) => control.section === section),
  );

const clocks = [
  { label: "a length", value: false },
  { label: "two dates", value: true },
];

function OutcomeFields({ form }: { form: Form }): VNode {
  const { time, start, end, hasDates } = form.settings;
  const isDated = !time && Boolean(start || end || hasDates);
  const setClock = (chosen: boolean): void =>
    form.set({ hasDates: chosen, time: undefined, start: undefined, end: undefined });
  const clock = isDated ? ["start", "end"] : ["time"];
  // A column that an answer has named stays in view, whatever the clock.
  const named = ["time", "start", "end"].filter((name) => clock.includes(name) || form.settings[name]);
  const isOwnEnd = form.settings.event === form.settings.end && form.settings.eventValue === undefined;
  return (
    <>
      <div class="fields">
        <Select label="Time is given as" value={isDated} choices={clocks} onChange={setClock} />
      </div>
      <Fields
        form={form}
        controls={only(fitControls, [
          ...named,
          "event",
          "unit",
          ...(isOwnEnd ? [] : ["eventValue"]),
          "exclude",
        ])}
      />
    </>
  );
}

const attendToQuestions = (): void => attendToFirst(".question form input", ".question button", "#fit");

/** It fits, or else leads to the question that stands in the way. */
export async function fitOrAsk(store: Store): Promise<void> {
  if (await store.fit()) return;
  store.show("outcome");
  attendToQuestions();
}

function Understanding({ store }: { store: Store }): VNode {
  const { state } = store;
  const controls = studyControlsIn(state);
  const asking = {
    store,
    place: "study",
    controls,
    onAnswer: () => store.settled().then(attendToQuestions),
  } as const;
  if (!state.study || !isFilledIn(state.study))
    return (
      <p class="hint">
        Choose the columns of the time and of whether the event happened. If no case is censored, say so under
        “{folds.shape}”.
      </p>
    );
  const outcome = outcomeOf(state, "readBack");
  if (!outcome) return <p class="hint">Reading it back…</p>;
  if (outcome.error) return <ErrorCard error={outcome.error} {...asking} />;
  const asked = askedBeforeFit(state);
  const error = outcomeOf(state, "fit")?.error;
  return (
    <>
      <h3>This is how it was understood</h3>
      <p id="read-back" role="status">
        {outcome.output.reading.join(" ")}
      </p>
      <Remarks
        warnings={studyWarnings(state).filter((warning) => !asked.includes(warning))}
        controls={controls}
      />
      {warningCards(asked, asking)}
      {error && <ErrorCard error={error} {...asking} />}
    </>
  );
}

export function OutcomeStep({ store }: { store: Store }): VNode {
  const { state } = store;
  const form = formIn(store, "study");
  if (!sketchIn(state, "study"))
    return <p class="hint">Reading the file. If this stays, go back to the data.</p>;
  return (
    <>
      <p class="hint">
        From <strong>{state.study?.file.name}</strong>. Columns are proposed from their names and values, so
        check them.
      </p>
      <OutcomeFields form={form} />
      {Object.entries(folds).map(([section, title]) => (
        <Folded key={section} title={title} form={form} controls={foldedIn(section)} />
      ))}
      <Answers store={store} place="study" />
      <div class="understanding">
        <Understanding store={store} />
      </div>
      <button id="fit" type="button" onClick={() => fitOrAsk(store)}>
        Fit
      </button>
      <Button isQuiet onClick={() => store.show("look")}>
        See the curves first
      </Button>
    </>
  );
}
