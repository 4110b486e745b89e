// The model in use: where it came from, its doubts, one case, and its report.
import type { VNode } from "preact";
import { withJson } from "../../src/slots.ts";
import { fitControls } from "../options/controls.ts";
import { askedAfterFit, studyControlsIn } from "../state/asking.ts";
import { restoreStudy, useModel } from "../state/changes.ts";
import { isStale, outcomeOf } from "../state/inputs.ts";
import type { Model } from "../state/state.ts";
import type { Store } from "../state/store.ts";
import { inPageWords } from "../words/messages.ts";
import type { Reply } from "../words/questions.ts";
import { CasePanel } from "./case.tsx";
import { Button, Select } from "./inputs.tsx";
import { fitOrAsk } from "./outcome-step.tsx";
import { warningCards } from "./questions.tsx";
import { download, Remarks, Report } from "./results.tsx";
import { slot } from "./slot.ts";

interface ModelProps {
  readonly store: Store;
  readonly model: Model;
}

export function StaleNotice({ store, model }: ModelProps): VNode | null {
  if (!isStale(store.state)) return null;
  return (
    <div class="stale" role="status">
      <p>
        <strong>The model is stale.</strong> The data or its settings have changed since it was fitted on{" "}
        {model.origin?.study.file.name}, and its results are still those of that fit.
      </p>
      <Button isQuiet onClick={() => fitOrAsk(store)}>
        Fit again
      </Button>
      <Button isQuiet onClick={() => store.change(restoreStudy)}>
        Go back to what it was fitted on
      </Button>
    </div>
  );
}

export function ModelName({ store, model }: ModelProps): VNode {
  const { models } = store.state;
  if (models.length === 1) return <p class="hint">{model.file.name}.</p>;
  const choices = models.map((value) => ({ label: value.file.name, value }));
  return (
    <div class="model-name">
      <Select
        label="Model in use"
        value={model}
        choices={choices}
        onChange={(chosen) => store.change(useModel(chosen))}
      />
    </div>
  );
}

function Downloads({ store, model }: ModelProps): VNode {
  const saveCalculator = async (): Promise<void> => {
    const saved = await store.runBeside("calculator");
    if (saved) download("calculator.html", withJson(slot("calculator") as string, "model", saved));
  };
  const error = outcomeOf(store.state, "calculator")?.error;
  return (
    <>
      <Button onClick={() => download("model.json", model.file.content)}>Download the model</Button>
      <Button onClick={saveCalculator}>Download a calculator</Button>
      {error && (
        <p class="wrong" role="alert">
          {inPageWords(error.message, fitControls)}
        </p>
      )}
    </>
  );
}

export function CaseStep({ store, model }: ModelProps): VNode {
  const { state } = store;
  const controls = studyControlsIn(state);
  const refit = ({ remedy }: Reply): unknown => Object.keys(remedy).length > 0 && fitOrAsk(store);
  const questions = warningCards(askedAfterFit(state), { store, place: "study", controls, onAnswer: refit });
  return (
    <>
      <Remarks warnings={model.summary.doubts} controls={controls} />
      {model.summary.curves ? (
        <>
          <p>
            This model takes each case's curve from the columns of a file, so it cannot answer for a case that
            is typed in. Use it on a file.
          </p>
          {questions}
        </>
      ) : (
        <CasePanel
          summary={model.summary}
          form={model.form}
          entries={state.entries}
          outcome={outcomeOf(state, "oneCase")}
          onChange={(changes) =>
            store.change((last) => ({ ...last, entries: { ...last.entries, ...changes } }))
          }
        >
          {questions}
        </CasePanel>
      )}
      <Downloads store={store} model={model} />
      <Button isQuiet onClick={() => store.show("use")}>
        Next: use it on a file
      </Button>
    </>
  );
}

export function ReportStep({ store, model }: ModelProps): VNode {
  return (
    <>
      <Downloads store={store} model={model} />
      <Report html={model.report} name="report.html" />
    </>
  );
}
