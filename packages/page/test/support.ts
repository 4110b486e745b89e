// The page without a browser: its store, with the worker's tasks run in process.
import { cox, fit, kaplanMeier } from "tcsurv";
import { setSettings } from "../app/state/changes.ts";
import { outcomeOf } from "../app/state/inputs.ts";
import { initialState } from "../app/state/state.ts";
import { Store } from "../app/state/store.ts";
import { plainError } from "../app/worker/protocol.ts";
import { tasksWith } from "../app/worker/tasks.ts";

const quick = { survival: cox(), censoring: kaplanMeier(), folds: 3, threads: 1 };

/** As a worker does, it takes one task at a time. Its fits use quick learners. */
function inProcess() {
  let queue = Promise.resolve();
  return (task, input) => {
    const learners = { survival: input.options?.curves ? undefined : cox(), censoring: kaplanMeier() };
    const isFit = ["fit", "backtest", "update"].includes(task);
    const given = isFit ? { ...input, options: { ...input.options, ...learners } } : input;
    queue = queue
      .then(() => tasksWith()[task](given))
      .then(
        (output) => ({ output }),
        (error) => ({ error: plainError(error) }),
      );
    return queue;
  };
}

export const newStore = (engine = inProcess()) => new Store(initialState(400), engine);

export async function choose(store, place, content, name = "data.csv") {
  if (place === "use") store.show("use");
  await store.choose(place, new File([content], name));
  await store.settled();
  return store;
}

export async function set(store, place, settings) {
  store.change(setSettings(place, settings));
  await store.settled();
}

export const withModel = (model) => choose(newStore(), "model", JSON.stringify(model), "model.json");

export const fitted = (rows, options) => fit(rows, { ...options, ...quick });

/** Fills in the form for one case, by its fields' names and its choices' labels. */
export async function tryCase(store, values) {
  const entries = store.state.model.form.fields.flatMap(({ name, choices }, index) => {
    if (!(name in values)) return [];
    const text = String(values[name]);
    if (!choices) return [[index, text]];
    const chosen = choices.findIndex(({ label }) => label === text);
    if (chosen < 0) throw new Error(`${name} does not offer ${text}.`);
    return [[index, String(chosen)]];
  });
  store.change((state) => ({ ...state, step: "case", entries: Object.fromEntries(entries) }));
  await store.settled();
  return outcomeOf(store.state, "oneCase");
}

/** The first number that an answer gives, which is how much longer the case lasts. */
export const promisedIn = ({ output, error }) =>
  error?.message ?? Number(/at least ([\d.]+)/.exec(output.bound)?.[1] ?? 0);

/** With any byte-order mark. */
export const textOf = async (blob) => Buffer.from(await blob.arrayBuffer()).toString();
