// A model at work on a file: its own, or a later export.

import { listed } from "@tcsurv/core/support";
import { conditionWords } from "@tcsurv/dataset/internal";
import { unquoted } from "@tcsurv/report/internal";
import type { VNode } from "preact";
import type { Controls } from "../options/controls.ts";
import { type Job, jobNames } from "../options/jobs.ts";
import { isBlank } from "../options/settings.ts";
import { written } from "../options/typed.ts";
import { askedAfterJob } from "../state/asking.ts";
import {
  isOwnFile,
  jobControlsIn,
  jobIn,
  jobsIn,
  outcomeOf,
  readingControlsIn,
  sketchIn,
} from "../state/inputs.ts";
import type { Model } from "../state/state.ts";
import type { Store } from "../state/store.ts";
import type { Reply } from "../words/questions.ts";
import type { JobResult } from "../worker/protocol.ts";
import { attendToFirst } from "./attention.ts";
import { Fields, Folded } from "./controls.tsx";
import { ChosenFile, DropBox } from "./file.tsx";
import { Button, FileInput } from "./inputs.tsx";
import { formIn } from "./place.ts";
import { Answers, ErrorCard, warningCards } from "./questions.tsx";
import { download, Preview, Remarks, Report } from "./results.tsx";

const purposes: Readonly<Record<Job, string>> = {
  forecast: "How many will have the event, who is most at risk, and one row for each.",
  predict: "A bound beside each row of the file.",
  evaluate: "Did the bounds hold on this file? This is the monthly check.",
  update: "Keep what it learnt, and earn the promise again on this file.",
  backtest: "Would it have worked, had it been fitted on a past date?",
};

const fileNames: Readonly<Partial<Record<Job, string>>> = {
  forecast: "forecast",
  predict: "predictions",
  evaluate: "evaluation",
  backtest: "backtest",
};

async function run(store: Store, job: Job): Promise<void> {
  await store.settled();
  await (job === "update" ? store.update() : store.run(job));
  if (store.state.step === "use")
    attendToFirst(".outcome > .question:first-child button", ".outcome:not(:empty)");
}

interface JobProps {
  readonly store: Store;
  readonly job: Job;
  readonly controls: Controls;
}

function Result({ store, job, controls, result }: JobProps & { result: JobResult }): VNode {
  const { headline, warnings, csv, preview, report } = result;
  const rerun = ({ remedy }: Reply): unknown => Object.keys(remedy).length > 0 && run(store, job);
  return (
    <>
      <p class="answer">{headline}</p>
      {warningCards(askedAfterJob(store.state, warnings, controls), {
        store,
        place: "use",
        controls,
        onAnswer: rerun,
      })}
      {/* A report has the warnings too, but not the lines that they name. */}
      <Remarks
        warnings={warnings.filter((warning) => !report || unquoted(warning) !== warning.message)}
        controls={controls}
      />
      {csv && (
        <Button onClick={() => download(`${fileNames[job]}.csv`, csv)}>
          {job === "forecast" ? "Download each case at risk" : "Download each row's bound"}
        </Button>
      )}
      {preview && <Preview rows={preview} />}
      {report && <Report html={report} name={`${fileNames[job]}.html`} isHeadlineSaid />}
    </>
  );
}

function JobOutcome({ store, job, controls }: JobProps): VNode | null {
  const { state } = store;
  const error = outcomeOf(state, job)?.error;
  if (error)
    return (
      <ErrorCard
        error={error}
        store={store}
        place="use"
        controls={controls}
        onAnswer={() => run(store, job)}
      />
    );
  if (job === "update") return null;
  const result = outcomeOf(state, job)?.output;
  if (result) return <Result store={store} job={job} result={result} controls={controls} />;
  return state.results[job] ? (
    <p class="stale">The last answer was for another file, model or settings. Run it again.</p>
  ) : null;
}

function JobChoice({ store, job }: { store: Store; job: Job }): VNode {
  return (
    <fieldset class="jobs">
      <legend>What do you want to do?</legend>
      {jobsIn(store.state).map((other) => (
        <label key={other}>
          <input
            type="radio"
            name="job"
            checked={other === job}
            onChange={() => store.change((state) => ({ ...state, job: other }))}
          />{" "}
          <strong>{jobNames[other]}</strong> <small>{purposes[other]}</small>
        </label>
      ))}
    </fieldset>
  );
}

function Jobs({ store, model }: { store: Store; model: Model }): VNode {
  const { state } = store;
  const job = jobIn(state);
  const { main, more } = jobControlsIn(state, job);
  const form = formIn(store, "use");
  const within = { ...main.within, placeholder: written(model.usualPeriod, form.notation.mark) };
  const { where } = model.summary.outcome;
  const isAsAtFit = job === "backtest" && !isOwnFile(state) && isBlank(form.settings.where);
  const submit = (event: Event): void => {
    event.preventDefault();
    void run(store, job);
  };
  return (
    <>
      <JobChoice store={store} job={job} />
      <form onSubmit={submit}>
        <Fields form={form} controls={job === "forecast" ? { ...main, within } : main} />
        <Folded title="More settings" form={form} controls={more} />
        {where && isAsAtFit && (
          <p class="hint">As in the fit, only rows with {listed(conditionWords(where))} are used.</p>
        )}
        <Answers store={store} place="use" />
        <button type="submit">{jobNames[job]}</button>
      </form>
      <div class="outcome" tabIndex={-1}>
        <JobOutcome
          store={store}
          job={job}
          controls={{ ...readingControlsIn(state, "use"), ...main, ...more }}
        />
      </div>
    </>
  );
}

export function UseStep({ store, model }: { store: Store; model: Model }): VNode {
  const { state } = store;
  return (
    <>
      <DropBox store={store} place="use">
        <p>
          {isOwnFile(state)
            ? "A later export or new cases can also check and update the model."
            : "Drop a later export or new cases here."}
        </p>
        <FileInput label="Choose another file" onChoose={(file) => store.choose("use", file)} />
      </DropBox>
      <ChosenFile store={store} place="use" />
      {sketchIn(state, "use") && <Jobs store={store} model={model} />}
    </>
  );
}
