// Random sequences of actions, with workers that answer late and out of order. Each answer tells what it was asked.
import { deepEqual, ok } from "node:assert/strict";
import { createRandom } from "@tcsurv/core/numerics";
import { expect, test } from "vitest";
import { restoreStudy, setSettings, useModel } from "../app/state/changes.ts";
import { isStale, outcomeOf } from "../app/state/inputs.ts";
import { newStore } from "./support.ts";

const pause = () => new Promise((resolve) => setImmediate(resolve));

const describedBy = ({ source: { file, reading }, options }) => ({
  file: file.name,
  sheet: reading.sheet,
  ...options,
});

function outputOf(task, input) {
  if (/sketch/i.test(task)) {
    const proposal = { start: "from", end: "to", event: "gone" };
    return {
      sheets: [],
      columns: [{ name: "from" }],
      proposal,
      asked: [input.file.name, input.reading.sheet],
    };
  }
  if (task === "oneCase") return { model: input.model.name, age: input.one.row.age };
  const asked = task === "open" ? undefined : { ...describedBy(input), model: input.model?.name };
  const fields = [{ label: "age", name: "age", role: "feature", kind: "number", initial: "50" }];
  const form = { fields, notation: { mark: ".", unit: "days" } };
  return {
    asked,
    warnings: [],
    form,
    isDated: true,
    usualPeriod: 90,
    summary: { outcome: { start: "from" } },
  };
}

/** What is shown must agree with the controls, which are read here without the page's own help. */
function check(state, seen) {
  const { study, use, model, entries } = state;
  const shown = (task) => {
    const output = outcomeOf(state, task)?.output;
    if (output) seen.add(task);
    return output;
  };
  const isOf = ({ file, settings }) => ({ file: file.name, sheet: settings.sheet });
  const numberIn = (text) => (text === undefined ? undefined : Number.parseFloat(text));
  const expectAsked = (output, expected) => {
    for (const [name, value] of Object.entries(expected))
      deepEqual({ [name]: output.asked[name] }, { [name]: value });
  };
  if (shown("sketch")) deepEqual(shown("sketch").asked, Object.values(isOf(study)));
  if (shown("readBack")) expectAsked(shown("readBack"), { ...isOf(study), event: study.settings.event });
  if (model?.origin) seen.add(isStale(state) ? "stale" : "fresh");
  if (model?.origin && !isStale(state))
    expectAsked(model, {
      ...isOf(study),
      event: study.settings.event,
      alpha: numberIn(study.settings.alpha),
    });
  if (shown("oneCase"))
    deepEqual(shown("oneCase"), { model: model.file.name, age: Number(entries[0] ?? 50) });
  const ofJob = () => ({ ...isOf(use), model: model.file.name });
  const { within, backtestWithin, exportDay } = use?.settings ?? {};
  if (shown("predict")) expectAsked(shown("predict"), { ...ofJob(), asOf: exportDay });
  if (shown("evaluate")) expectAsked(shown("evaluate"), { ...ofJob(), studyEnd: exportDay });
  if (shown("forecast"))
    expectAsked(shown("forecast"), { ...ofJob(), asOf: exportDay, within: [numberIn(within) ?? 90] });
  if (shown("backtest"))
    expectAsked(shown("backtest"), {
      ...ofJob(),
      within: numberIn(backtestWithin),
      alpha: model.asked.alpha,
    });
}

async function wander(seed, seen) {
  const random = createRandom(seed);
  const pick = (items) => items[random.below(items.length)];
  const waiting = [];
  const store = newStore((task, input) => new Promise((resolve) => waiting.push({ task, input, resolve })));
  let models = [];
  store.onChange = (state) => {
    check(state, seen);
    ok(
      models.every((model) => state.models.includes(model)),
      "A model was lost.",
    );
    models = state.models;
  };
  const answer = () => {
    for (const { task, input, resolve } of waiting.splice(random.below(waiting.length || 1), 2)) {
      const fails = !/sketch/i.test(task) && random.below(8) === 0;
      resolve(fails ? { error: { code: "bad-data", message: "No." } } : { output: outputOf(task, input) });
    }
  };
  let files = 0;
  // Reading a real file takes a varying time, which would change the sequence.
  const newFile = () => ({ name: `file ${++files}`, arrayBuffer: async () => new ArrayBuffer(0) });
  const edit = (place, name, values) => () => store.change(setSettings(place, { [name]: pick(values) }));
  const actions = [
    () => store.choose(pick(["study", "use", "use", "model"]), newFile()),
    () => edit(pick(["study", "use"]), "sheet", [undefined, "B"])(),
    edit("study", "event", ["gone", "other"]),
    edit("study", "alpha", [undefined, "0.2", "nonsense"]),
    edit("use", "within", [undefined, "30", "60 days", "soon"]),
    edit("use", "backtestWithin", [undefined, "30 days"]),
    edit("use", "exportDay", [undefined, "2024-06-30"]),
    () => store.change((state) => ({ ...state, entries: { 0: pick(["20", "70", "old"]) } })),
    () => store.show(pick(["case", "use", "use"])),
    () => store.state.model && store.change(useModel(pick(store.state.models))),
    () => store.change(restoreStudy),
    () => store.fit(),
    () => store.fit(),
    () => pick([() => store.update(), () => store.cancel()])(),
    ...["predict", "forecast", "evaluate", "backtest"].map((job) => () => store.run(job)),
  ];
  const runs = [];
  for (let step = 0; step < 250; step++) {
    const action = random.below(2) ? answer : pick(actions);
    runs.push(action());
    await pause();
  }
  while (waiting.length > 0) {
    answer();
    await pause();
  }
  await Promise.all(runs);
  expect(store.state.work).toBeUndefined();
}

test("whatever is done, in whatever order, what is shown belongs to the inputs that are shown", async () => {
  const seen = new Set();
  for (let seed = 1; seed <= 25; seed++) await wander(seed, seen);
  expect([...seen].sort().join(" ")).toBe(
    "backtest evaluate forecast fresh oneCase predict readBack sketch stale",
  );
});
