// Holds the state, and runs the tasks that it calls for.
import { looksLikeModel } from "tcsurv/internal";
import type { Engine } from "../worker/engine.ts";
import type { HeldFile, ModelFacts, OutputOf, Sketch, Task } from "../worker/protocol.ts";
import { isReadyToFit } from "./asking.ts";
import { type Change, chooseFile, takeSketch, useModel } from "./changes.ts";
import { inputOf, isStale, keyOf, outcomeOf } from "./inputs.ts";
import type { Origin, Place, State, Step } from "./state.ts";

/** These are quick, and run by themselves whenever their input changes: some always, and some while they are in view. */
function quickTasks({ step }: State): Task[] {
  const inView: Partial<Record<Step, Task[]>> = { look: ["look"], case: ["oneCase"], use: ["laterSketch"] };
  return ["sketch", "readBack", ...(inView[step] ?? [])];
}

/** A model's name comes near its start, unless a formatter has moved it. */
async function isModel(content: Blob): Promise<boolean> {
  const isObject = /^\s*\{/.test(await content.slice(0, 100).text());
  return isObject && looksLikeModel(await content.text());
}

let lastId = 0;

export class Store {
  state: State;
  onChange: (state: State) => void = () => {};
  private readonly engine: Engine;
  private readonly quickRuns = new Map<Task, Promise<void>>();
  private cancelling = new AbortController();
  private readonly lastChosen = new Map<Place | "model", number>();

  constructor(state: State, engine: Engine) {
    this.state = state;
    this.engine = engine;
  }

  change(change: Change): void {
    this.state = change(this.state);
    for (const task of quickTasks(this.state))
      if (!this.quickRuns.has(task) && inputOf(this.state, task) && !outcomeOf(this.state, task))
        this.quickRuns.set(task, this.runQuickly(task));
    this.onChange(this.state);
  }

  show(step: Step): void {
    this.change((state) => ({ ...state, step }));
  }

  /** Waits until the quick tasks have caught up. */
  async settled(): Promise<void> {
    while (this.quickRuns.size > 0) await Promise.all(this.quickRuns.values());
  }

  /** Takes a copy, so that the file may change on disk. A saved model is opened, wherever it was given. */
  async choose(place: Place | "model", chosen: File): Promise<void> {
    const id = ++lastId;
    this.lastChosen.set(place, id);
    const bytes = await chosen.arrayBuffer().catch(() => undefined);
    const file = bytes && { id, name: chosen.name, content: new Blob([bytes]) };
    const isForOpening = place === "model" || (file !== undefined && (await isModel(file.content)));
    if (this.lastChosen.get(place) !== id) return;
    const message = `${chosen.name} could not be read. If it is a folder, choose a file in it; if it is being saved, choose it again.`;
    this.change((state) => ({ ...state, refusal: file ? undefined : { code: "cannot-read", message } }));
    if (file) await (isForOpening ? this.open(file) : this.change(chooseFile(place, file)));
  }

  /** False if a question or an error stands in the way. */
  async fit(): Promise<boolean> {
    await this.settled();
    const { study } = this.state;
    const input = inputOf(this.state, "fit")?.output;
    if (!study || !input || !isReadyToFit(this.state)) return false;
    const facts = await this.run("fit");
    if (!facts) return outcomeOf(this.state, "fit")?.error === undefined;
    this.adopt(facts, `fitted on ${study.file.name}`, { study, key: keyOf(input), options: input.options });
    // Whoever has gone on changing the study is told that the model is stale, and is not taken away from it.
    if (!isStale(this.state)) this.show("case");
    return true;
  }

  async update(): Promise<void> {
    await this.settled();
    const name = `updated on ${this.state.use?.file.name}`;
    const facts = await this.run("update");
    if (!facts) return;
    this.adopt(facts, name);
    this.show("report");
  }

  /** Runs a long task, in place of any other. Its output, unless it failed or was cancelled. */
  async run<Name extends Task>(task: Name): Promise<OutputOf<Name> | undefined> {
    const input = inputOf(this.state, task)?.output;
    if (input === undefined) return undefined;
    this.cancel();
    const { signal } = this.cancelling;
    this.change((state) => ({ ...state, work: { task }, results: { ...state.results, [task]: undefined } }));
    const outcome = await this.engine(task, input, {
      signal,
      onProgress: (progress) =>
        signal.aborted || this.change((state) => ({ ...state, work: { task, progress } })),
    });
    if (!outcome || signal.aborted) return undefined;
    const result = { ...outcome, key: keyOf(input) };
    this.change((state) => ({ ...state, work: undefined, results: { ...state.results, [task]: result } }));
    return outcome.output as OutputOf<Name> | undefined;
  }

  cancel(): void {
    this.cancelling.abort();
    this.cancelling = new AbortController();
    this.change((state) => ({ ...state, work: undefined }));
  }

  /** Runs a short task once. It cancels nothing, so it costs no fit that is under way. */
  async runBeside<Name extends "open" | "calculator">(task: Name): Promise<OutputOf<Name> | undefined> {
    const input = inputOf(this.state, task)?.output;
    await this.runQuickly(task);
    return input === inputOf(this.state, task)?.output ? outcomeOf(this.state, task)?.output : undefined;
  }

  private async open(file: HeldFile): Promise<void> {
    this.change((state) => ({ ...state, offered: file }));
    const facts = await this.runBeside("open");
    if (!facts) return;
    this.adopt(facts, `opened from ${file.name}`);
    this.show("case");
  }

  private async runQuickly(task: Task): Promise<void> {
    const input = inputOf(this.state, task)?.output;
    const outcome = await this.engine(task, input, { onProgress: () => {} });
    this.quickRuns.delete(task);
    this.change((state) => {
      const key = keyOf(input);
      if (!outcome || key !== keyOf(inputOf(state, task)?.output)) return state;
      const next = { ...state, results: { ...state.results, [task]: { ...outcome, key } } };
      const place = ({ sketch: "study", laterSketch: "use" } as Partial<Record<Task, Place>>)[task];
      return place && outcome.output ? takeSketch(place, outcome.output as Sketch)(next) : next;
    });
  }

  private adopt({ saved, ...facts }: ModelFacts, provenance: string, origin?: Origin): void {
    const name = `Model ${this.state.models.length + 1}, ${provenance}`;
    this.change(useModel({ ...facts, file: { id: ++lastId, name, content: saved }, origin }));
  }
}
