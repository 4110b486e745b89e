// The steps, of which one is in view.
import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import { outcomeOf, sketchIn } from "../state/inputs.ts";
import type { State, Step } from "../state/state.ts";
import type { Store } from "../state/store.ts";
import { inPageWords } from "../words/messages.ts";
import { attendTo } from "./attention.ts";
import { DataStep } from "./data-step.tsx";
import { Button } from "./inputs.tsx";
import { LookStep } from "./look-step.tsx";
import { CaseStep, ModelName, ReportStep, StaleNotice } from "./model.tsx";
import { OutcomeStep } from "./outcome-step.tsx";
import { UseStep } from "./use-step.tsx";

const steps: readonly { readonly step: Step; readonly name: string; readonly title: string }[] = [
  { step: "data", name: "Data", title: "Choose the data" },
  { step: "outcome", name: "Outcome", title: "Say what happened" },
  { step: "look", name: "First look", title: "Take a first look" },
  { step: "case", name: "One case", title: "Try one case" },
  { step: "use", name: "A file", title: "Use it on a file" },
  { step: "report", name: "Report", title: "The model's report" },
];

const isOfModel = (step: Step): boolean => ["case", "use", "report"].includes(step);

const isOpen = (state: State, step: Step): boolean =>
  step === "data" ||
  step === state.step ||
  (isOfModel(step) ? state.model : sketchIn(state, "study")) !== undefined;

function StepContent({ store }: { store: Store }): VNode {
  const { step, model } = store.state;
  if (step === "outcome") return <OutcomeStep store={store} />;
  if (step === "look") return <LookStep store={store} />;
  if (step === "data" || !model) return <DataStep store={store} />;
  const Content = { case: CaseStep, use: UseStep, report: ReportStep }[step];
  return (
    <>
      <ModelName store={store} model={model} />
      <Content store={store} model={model} />
    </>
  );
}

/** It stays at the foot of the window, whichever step is in view. */
function Status({ store }: { store: Store }): VNode {
  const { work, refusal, offered } = store.state;
  const error = refusal ?? outcomeOf(store.state, "open")?.error;
  const { stage = "starting", done, total } = work?.progress ?? {};
  const cancel = useRef<HTMLButtonElement>(null);
  useEffect(() => cancel.current?.focus(), [work?.task]);
  return (
    <div class="status">
      {error && (
        <p class="error" role="alert">
          {!refusal && `${offered?.name} was not opened, and nothing has changed. `}
          {inPageWords(error.message, {})}{" "}
          <Button
            isQuiet
            onClick={() => store.change((state) => ({ ...state, refusal: undefined, offered: undefined }))}
          >
            Close
          </Button>
        </p>
      )}
      {work && (
        <p class="working">
          <progress aria-label={stage} value={done} max={total} /> {stage}{" "}
          <button ref={cancel} type="button" class="quiet" onClick={() => store.cancel()}>
            Cancel
          </button>
        </p>
      )}
    </div>
  );
}

export function App({ store }: { store: Store }): VNode {
  const { state } = store;
  const nav = useRef<HTMLElement>(null);
  const title = useRef<HTMLHeadingElement>(null);
  useEffect(() => {
    if (state.step === "data") return;
    attendTo(title.current);
    nav.current?.scrollIntoView();
  }, [state.step, state.model]);
  return (
    <>
      <nav ref={nav} aria-label="Steps">
        {steps.map(({ step, name }) => (
          <button
            key={step}
            type="button"
            aria-current={step === state.step ? "step" : undefined}
            disabled={!isOpen(state, step)}
            onClick={() => store.show(step)}
          >
            {name}
          </button>
        ))}
      </nav>
      <section>
        <h2 ref={title} tabIndex={-1}>
          {steps.find(({ step }) => step === state.step)?.title}
        </h2>
        {state.model && isOfModel(state.step) && <StaleNotice store={store} model={state.model} />}
        <StepContent store={store} />
        {state.model && !isOfModel(state.step) && <StaleNotice store={store} model={state.model} />}
      </section>
      <Status store={store} />
    </>
  );
}
