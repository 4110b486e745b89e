// One case, whose bound and explanation follow its values. The page and the calculator share it.
import { promiseSentence } from "@tcsurv/report/internal";
import type { ComponentChildren, VNode } from "preact";
import type { FitSummary } from "tcsurv/browser";
import type { CaseAnswer } from "../case/answer.ts";
import type { CaseEntries, CaseField, CaseForm } from "../case/fields.ts";
import type { Controls } from "../options/controls.ts";
import { inPageWords } from "../words/messages.ts";
import type { Outcome } from "../worker/protocol.ts";
import { Select, TextInput } from "./inputs.tsx";

const caseControls: Controls = { survived: { label: "Time event-free so far", kind: "period" } };

function CaseInput({
  field,
  value,
  unit,
  onChange,
}: {
  field: CaseField;
  value: string;
  unit?: string;
  onChange(value: string): void;
}): VNode {
  const { label, kind, choices, role } = field;
  if (choices) {
    const menu = choices.map((choice, index) => ({ label: choice.label, value: String(index) }));
    return <Select label={label} value={value} choices={menu} onChange={onChange} />;
  }
  const placeholder = kind === "text" ? "such as 2024-06" : role === "feature" ? "not known" : undefined;
  return (
    <TextInput
      label={label}
      value={value}
      unit={kind === "period" ? unit : undefined}
      placeholder={placeholder}
      isDate={kind === "date"}
      onChange={onChange}
    />
  );
}

function Bound({ outcome }: { outcome?: Outcome<CaseAnswer> }): VNode {
  if (!outcome) return <p class="hint">Working it out…</p>;
  if (outcome.error) return <p class="wrong">{inPageWords(outcome.error.message, caseControls)}</p>;
  const { bound, meaning, notes } = outcome.output;
  return (
    <>
      <p class="answer">{bound}</p>
      <p class="hint">
        {meaning}{" "}
        {notes.length > 0 && (
          <strong class="wrong">See the {notes.length === 1 ? "note" : "notes"} below.</strong>
        )}
      </p>
    </>
  );
}

const imageOf = (svg: string): string => `data:image/svg+xml,${encodeURIComponent(svg)}`;

interface CaseProps {
  readonly summary: FitSummary;
  readonly form: CaseForm;
  readonly entries: CaseEntries;
  /** Undefined while it is being worked out. */
  readonly outcome?: Outcome<CaseAnswer>;
  /** They come between the form and the plots. */
  readonly children?: ComponentChildren;
  onChange(changes: CaseEntries): void;
}

export function CasePanel({ summary, form, entries, outcome, children, onChange }: CaseProps): VNode {
  const answer = outcome?.output;
  return (
    <div>
      <div>
        <div class="bound" role="status">
          <Bound outcome={outcome} />
        </div>
        <div class="fields case">
          {form.fields.map((field, index) => (
            <CaseInput
              key={field.role + field.name}
              field={field}
              value={entries[index] ?? field.initial}
              unit={form.notation.unit}
              onChange={(value) => onChange({ [index]: value })}
            />
          ))}
        </div>
      </div>
      {children}
      <div class="details-of-case">
        {answer && (
          <>
            <ul class="remarks">
              {answer.notes.map((note) => (
                <li key={note}>{inPageWords(`${note}.`, caseControls)}</li>
              ))}
            </ul>
            <p class="risk">{answer.risk}</p>
            <img src={imageOf(answer.curve)} alt="The case's survival curve, with its bound" />
            <img src={imageOf(answer.why)} alt="How much each value moves the bound from a typical case's" />
            <p class="hint">
              The bars describe the model, not causes. {promiseSentence(summary).replace(" below", " above")}
            </p>
          </>
        )}
      </div>
    </div>
  );
}

/** As wide as the page's column. */
export const plotWidth = (): number =>
  Math.max(280, Math.min(720, document.documentElement.clientWidth - 56));
