// Questions, and the answers that have been given.
import type { VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Warning } from "tcsurv/browser";
import { type Controls, only, settingOf } from "../options/controls.ts";
import { changesFor, isBlank, isSame, type Settings } from "../options/settings.ts";
import { standingAnswers, undone } from "../state/answers.ts";
import { inSetup } from "../state/changes.ts";
import { type Question, questionOnError, questionOnWarning, type Reply } from "../words/questions.ts";
import { Fields, type Form } from "./controls.tsx";
import { Button } from "./inputs.tsx";
import { formIn, giveAnswer, type PlaceProps } from "./place.ts";

interface Asking extends PlaceProps {
  readonly controls: Controls;
  onAnswer?(reply: Reply): void;
}

/** The controls that an answer needs, and no others. Nothing changes until their values are confirmed. */
function Completion({
  form,
  controls,
  onDone,
}: {
  form: Form;
  controls: Controls;
  onDone(values: Settings): void;
}): VNode {
  const names = Object.keys(controls).map((option) => settingOf(option, controls));
  const present = Object.fromEntries(names.map((name) => [name, form.settings[name]]));
  const [draft, setDraft] = useState<Settings>(present);
  const [isLacking, setLacking] = useState(false);
  const element = useRef<HTMLFormElement>(null);
  useEffect(() => element.current?.querySelector<HTMLElement>("input, select")?.focus(), []);
  const isUnchanged = (name: string): boolean =>
    isSame(draft[name], present[name]) || (isBlank(draft[name]) && isBlank(present[name]));
  const confirm = (event: Event): void => {
    event.preventDefault();
    if (names.every(isUnchanged)) setLacking(true);
    else onDone(draft);
  };
  const set = (changes: Settings): void => setDraft((last) => ({ ...last, ...changes }));
  return (
    <form ref={element} onSubmit={confirm}>
      <Fields form={{ ...form, settings: { ...form.settings, ...draft }, set }} controls={controls} />
      <button type="submit">Use this</button>
      {isLacking && <span role="alert">Give a new value first.</span>}
    </form>
  );
}

const openOptions = ({ remedy }: Reply): string[] =>
  Object.keys(remedy).filter((option) => remedy[option] === null);

function QuestionCard({
  question,
  store,
  place,
  controls,
  onAnswer,
}: Asking & { question: Question }): VNode {
  const { topic, text, finding, replies } = question;
  const isPlainChoice = text !== undefined && replies.length === 1 && openOptions(replies[0]).length > 0;
  const [opened, setOpened] = useState(isPlainChoice ? 0 : undefined);
  const form = formIn(store, place);
  const give = (reply: Reply, values: Settings = {}): void => {
    const after = { ...changesFor(reply.remedy, controls, form.settings, form.inherited), ...values };
    const given = Object.values(values)
      .flat()
      .filter((value) => typeof value === "string" && value !== "");
    const label = given.length > 0 ? `${reply.label}: ${given.join(", ")}` : reply.label;
    giveAnswer(store, place, { topic, question: text ?? "", label, after });
    onAnswer?.(reply);
  };
  const open = opened === undefined ? undefined : replies[opened];
  return (
    <fieldset class={text ? "question" : "question error"}>
      {text && <legend>{text}</legend>}
      <p role={text ? undefined : "alert"}>{finding}</p>
      {!isPlainChoice &&
        replies.map((reply, index) => (
          <Button
            key={reply.label}
            isQuiet
            onClick={() => (openOptions(reply).length > 0 ? setOpened(index) : give(reply))}
          >
            {reply.label}
          </Button>
        ))}
      {open && (
        <Completion
          key={opened}
          form={form}
          controls={only(controls, openOptions(open))}
          onDone={(values) => give(open, values)}
        />
      )}
    </fieldset>
  );
}

export function warningCards(warnings: readonly Warning[], asking: Asking): VNode[] {
  return warnings.map((warning) => (
    <QuestionCard key={warning.message} question={questionOnWarning(warning, asking.controls)} {...asking} />
  ));
}

export function ErrorCard({ error, ...asking }: Asking & { error: Warning }): VNode {
  return <QuestionCard key={error.message} question={questionOnError(error, asking.controls)} {...asking} />;
}

export function Answers({ store, place }: PlaceProps): VNode | null {
  const setup = store.state[place];
  const answers = setup ? standingAnswers(setup) : [];
  if (answers.length === 0) return null;
  return (
    <ul class="answers" aria-label="Your answers">
      {answers.map((answer) => (
        <li key={answer.topic + answer.label}>
          <span>
            {answer.question} <strong>{answer.label}</strong>
          </span>
          <Button isQuiet onClick={() => store.change(inSetup(place, (last) => undone(last, answer)))}>
            Undo
          </Button>
        </li>
      ))}
    </ul>
  );
}
