// Starts a calculator: one model, and the form for one case.
import { listed } from "@tcsurv/core/support";
import { conditionWords } from "@tcsurv/dataset/internal";
import { sizeWords } from "@tcsurv/report/internal";
import { render, type VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { loadModel, type TcsurvModel } from "tcsurv/browser";
import { answerFor, type CaseAnswer } from "./case/answer.ts";
import { type CaseEntries, type CaseForm, caseFormOf, caseOf } from "./case/fields.ts";
import { CasePanel, plotWidth } from "./views/case.tsx";
import { Remarks } from "./views/results.tsx";
import { slot } from "./views/slot.ts";
import { inPageWords } from "./words/messages.ts";
import { type Outcome, plainError } from "./worker/protocol.ts";

async function outcomeFor(
  model: TcsurvModel,
  form: CaseForm,
  entries: CaseEntries,
): Promise<Outcome<CaseAnswer>> {
  try {
    return { output: await answerFor(model, caseOf(form, entries), plotWidth()) };
  } catch (error) {
    return { error: plainError(error) };
  }
}

/** In milliseconds. The work is on the page's own thread, so it waits for a pause in the typing. */
const pause = 120;

function Calculator({ model, form }: { model: TcsurvModel; form: CaseForm }): VNode {
  const [entries, setEntries] = useState<CaseEntries>({});
  const [result, setResult] = useState<{ entries: CaseEntries; outcome: Outcome<CaseAnswer> }>();
  useEffect(() => {
    const timer = setTimeout(
      async () => setResult({ entries, outcome: await outcomeFor(model, form, entries) }),
      pause,
    );
    return () => clearTimeout(timer);
  }, [model, form, entries]);
  const { summary } = model;
  const { where } = summary.outcome;
  return (
    <section>
      <p class="hint">
        From a model of {sizeWords(summary)}
        {where && `, all with ${listed(conditionWords(where))}`}. It holds for cases like those.
      </p>
      <Remarks warnings={summary.doubts} controls={{}} />
      <CasePanel
        summary={summary}
        form={form}
        entries={entries}
        outcome={result?.entries === entries ? result.outcome : undefined}
        onChange={(changes) => setEntries((last) => ({ ...last, ...changes }))}
      />
    </section>
  );
}

function opened(): VNode {
  try {
    const model = loadModel(slot("model"));
    return <Calculator model={model} form={caseFormOf(model)} />;
  } catch (error) {
    return (
      <p class="error" role="alert">
        {inPageWords(plainError(error).message, {})}
      </p>
    );
  }
}

render(opened(), document.getElementById("app") as HTMLElement);
