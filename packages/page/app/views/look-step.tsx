// A first look, with no fit: curves by group, with the test.
import type { VNode } from "preact";
import { lookControls, only } from "../options/controls.ts";
import { isBlank } from "../options/settings.ts";
import { studyControlsIn } from "../state/asking.ts";
import { inputOf, outcomeOf } from "../state/inputs.ts";
import type { Store } from "../state/store.ts";
import { Fields, Folded } from "./controls.tsx";
import { Button } from "./inputs.tsx";
import { fitOrAsk } from "./outcome-step.tsx";
import { formIn } from "./place.ts";
import { ErrorCard } from "./questions.tsx";
import { Report } from "./results.tsx";

export function LookStep({ store }: { store: Store }): VNode {
  const { state } = store;
  const form = formIn(store, "study");
  const outcome = outcomeOf(state, "look");
  const controls = { ...studyControlsIn(state), ...lookControls };
  return (
    <>
      <Fields
        form={form}
        controls={only(lookControls, isBlank(form.settings.by) ? ["by"] : ["by", "reference"])}
      />
      <Folded title="Strata and times" form={form} controls={only(lookControls, ["strata", "times"])} />
      <Button onClick={() => fitOrAsk(store)}>Fit</Button>
      {!outcome && (
        <p class="hint">{inputOf(state, "look") ? "Drawing the curves…" : "Say what happened first."}</p>
      )}
      {outcome?.error && <ErrorCard error={outcome.error} store={store} place="study" controls={controls} />}
      {outcome?.output && <Report html={outcome.output} name="description.html" />}
    </>
  );
}
