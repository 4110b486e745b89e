import { describe, expect, test } from "vitest";
import { csvOf, delimited, gridOf, patients, workbook } from "../../../test/support/files.ts";
import { day } from "../../../test/support/lives.ts";
import { doubtCodes } from "../../core/src/support/warning-codes.ts";
import { fitControls } from "../app/options/controls.ts";
import { changesFor } from "../app/options/settings.ts";
import { answered, standingAnswers, undone } from "../app/state/answers.ts";
import { askedBeforeFit, isReadyToFit, studyControlsIn, studyWarnings } from "../app/state/asking.ts";
import { inSetup, restoreStudy } from "../app/state/changes.ts";
import { inputOf, isStale, jobControlsIn, jobsIn, outcomeOf, sketchIn } from "../app/state/inputs.ts";
import { questionOnError, questionOnWarning } from "../app/words/questions.ts";
import { choose, newStore, set, tryCase } from "./support.ts";

function questionsIn({ state }) {
  const controls = studyControlsIn(state);
  const { error } = outcomeOf(state, "readBack");
  return error
    ? [questionOnError(error, controls)]
    : askedBeforeFit(state).map((one) => questionOnWarning(one, controls));
}

async function reply(store, label, values = {}) {
  const { topic, text, replies } = questionsIn(store).find((one) =>
    one.replies.some((own) => own.label === label),
  );
  const { remedy } = replies.find((own) => own.label === label);
  const after = { ...changesFor(remedy, fitControls, store.state.study.settings), ...values };
  store.change(inSetup("study", (setup) => answered(setup, { topic, question: text, label, after })));
  await store.settled();
}

async function undo(store, index) {
  store.change(inSetup("study", (setup) => undone(setup, standingAnswers(setup)[index])));
  await store.settled();
}

const studyOf = (content) => choose(newStore(), "study", content);
const readBackIn = ({ state }) => outcomeOf(state, "readBack").output.reading.join(" ");
const rows = patients(200);
const leaking = rows.map((row, i) => ({
  ...row,
  "Cause, if died": row.died ? ["heart", "cancer"][i % 2] : "",
}));

describe("a doubt", () => {
  test("that was borne is asked again for another file or sheet, and once the answer is undone", async () => {
    const store = await studyOf(workbook({ one: gridOf(leaking), two: gridOf(leaking.slice(20)) }));
    for (const forget of [
      () => undo(store, 0),
      () => set(store, "study", { sheet: "two" }),
      () => choose(store, "study", csvOf(leaking)),
    ]) {
      expect(await store.fit()).toBe(false);
      await reply(store, "Go on, with this doubt");
      expect(isReadyToFit(store.state)).toBe(true);
      await forget();
      expect(isReadyToFit(store.state)).toBe(false);
    }
  });

  test("about a column with a comma in its name can be dismissed", async () => {
    const store = await studyOf(csvOf(leaking));
    await reply(store, "Yes");
    expect(isReadyToFit(store.state)).toBe(true);
  });

  test.each(doubtCodes)("of %s can always be answered, by the page's own controls", (code) => {
    const warning = { code, columns: ["x"], message: "It is odd. Give `entry`. Or set `folds`." };
    const { text, finding, replies } = questionOnWarning(warning, fitControls);
    expect(text).toMatch(/\?$/);
    expect(finding).toBe("It is odd. Give “Delayed entry”.");
    expect(replies.map(({ label }) => label)).toEqual(
      expect.arrayContaining(["Change “Delayed entry”", "Go on, with this doubt"]),
    );
  });
});

test("undoing an answer keeps what was set after it", async () => {
  const store = await studyOf(csvOf(leaking));
  await reply(store, "No: leave it out");
  await set(store, "study", { exclude: ["Cause, if died", "age"] });
  await undo(store, 0);
  expect(inputOf(store.state, "fit").output.options.exclude).toEqual(["age"]);
});

test("several words can mark the event", async () => {
  const store = await studyOf(
    csvOf(
      rows.map(({ died, ...row }, i) => ({
        ...row,
        status: died ? ["Died at home", "Died, in hospital"][i % 2] : "Alive",
      })),
    ),
  );
  await reply(store, "Choose them", { eventValue: ["Died at home", "Died, in hospital"] });
  expect(readBackIn(store)).toContain(`200 cases: ${rows.filter(({ died }) => died).length} had the event`);
});

test("rows with a blank status can be left out", async () => {
  const status = ({ died }, i) => (i % 5 === 0 ? "" : died && i % 3 === 0 ? "Died" : "Discharged");
  const store = await studyOf(
    csvOf(rows.map((row, i) => ({ age: row.age, days: row.days, status: status(row, i) }))),
  );
  await reply(store, "Died");
  await reply(store, "Yes: leave those rows out");
  expect(readBackIn(store)).toMatch(/^160 cases/);
});

test("the rows that were left out are named", async () => {
  const store = await studyOf(csvOf(rows.map((row, i) => (i % 35 ? row : { ...row, days: "" }))));
  expect(studyWarnings(store.state).map(({ message }) => message)).toContain(
    "Left out 6 rows with no time or no event: line 2, line 37, line 72, line 107, line 142 and line 177.",
  );
});

test.each([
  ["an age", (row) => ({ "Age (years)": row.age })],
  ["a birth", (row) => ({ "Date of birth": day(-365 * row.age) })],
  ["a term of contract", (_, i) => ({ term_months: [1, 12, 24][i % 3] })],
])("%s is not proposed in place of two dates", async (_, more) => {
  const dated = rows.map((row, i) => ({
    ...more(row, i),
    "Date of surgery": day(i),
    "Date last seen": day(i + row.days),
    Status: row.died,
  }));
  const { state } = await studyOf(csvOf(dated));
  expect(state.study.settings).toEqual({ start: "Date of surgery", end: "Date last seen", event: "Status" });
});

test("each file lists its own sheets, and is read by its own choice", async () => {
  const content = workbook({ Notes: [["Read me"], ["first"]], Data: gridOf(rows) });
  const store = await studyOf(content);
  expect(sketchIn(store.state, "study").sheets).toEqual(["Notes", "Data"]);
  await set(store, "study", { sheet: "Data" });
  await store.fit();
  await choose(store, "use", content);
  expect(sketchIn(store.state, "use").columns).toHaveLength(1);
  await set(store, "use", { sheet: "Data" });
  expect((await store.run("predict")).headline).toContain("200 rows");
});

test("a model is stale while its study differs, and nothing that is chosen costs it", async () => {
  const store = await studyOf(csvOf(rows));
  const fitting = store.fit();
  await store.settled();
  await set(store, "study", { alpha: "0,2" });
  await fitting;
  const { model } = store.state;
  expect(model.summary.promise.alpha).toBe(0.1);
  expect(isStale(store.state)).toBe(true);

  await choose(store, "model", csvOf(rows));
  expect(outcomeOf(store.state, "open").error.code).toBe("bad-model");
  await choose(store, "study", csvOf(leaking));
  await store.choose("study", {
    name: "gone.csv",
    arrayBuffer: () => Promise.reject(new Error("NotReadableError")),
  });
  expect(store.state.refusal.message).toContain("choose it again");
  expect(store.state.model).toBe(model);

  store.change(restoreStudy);
  await store.settled();
  expect(isStale(store.state)).toBe(false);

  await choose(store, "study", await model.file.content.text(), "saved.json");
  expect(store.state.models.map(({ file }) => file.name)).toEqual([
    "Model 1, fitted on data.csv",
    "Model 2, opened from saved.json",
  ]);
});

test("another model's curves raise no doubt, and give bounds for a file but no calculator", async () => {
  const withCurves = rows.map((row) => {
    const curve = [100, 500, 2000].map((time) => [`survival_${time}`, Math.exp((-time * row.age) / 60_000)]);
    return { ...row, ...Object.fromEntries(curve) };
  });
  const store = await studyOf(csvOf(withCurves));
  await set(store, "study", { time: "days", event: "died", curves: "survival_" });
  expect(readBackIn(store)).not.toContain("survival_");
  expect(await store.fit()).toBe(true);
  expect(inputOf(store.state, "oneCase")).toBeUndefined();
  expect(await store.runBeside("calculator")).toBeUndefined();
  expect(outcomeOf(store.state, "calculator").error.message).toContain("from `curves` has no calculator");
  store.show("use");
  await store.settled();
  expect((await store.run("predict")).headline).toContain("200 rows");
});

test("a study's settings are read with its own decimal mark", async () => {
  const store = await studyOf(delimited(gridOf(rows), ";").replaceAll(".", ","));
  await set(store, "study", { horizon: "1.500" });
  expect(inputOf(store.state, "fit").error.message).toContain("Write it as 1,5 or as 1500");
  await set(store, "study", { horizon: "1500", alpha: "0.125", times: "100,5" });
  expect(inputOf(store.state, "fit").output.options).toMatchObject({ horizon: 1500, alpha: 0.125 });
  expect(inputOf(store.state, "look").output.options.times).toEqual([100.5]);
});

describe("the fit's own file", () => {
  const dated = rows.map(({ days, died, age, site }, i) => ({
    from: day(i),
    to: day(i + days),
    died,
    age,
    site,
  }));
  const where = [{ column: "age", comparison: ">", value: "45" }];

  async function inUse(content, settings) {
    const store = await studyOf(content);
    await set(store, "study", { start: "from", end: "to", event: "died", ...settings });
    expect(await store.fit()).toBe(true);
    store.show("use");
    await store.settled();
    return store;
  }

  test("is back-tested by the settings that are shown", async () => {
    const store = await inUse(csvOf(dated), { where, asOf: day(900) });
    const options = () => inputOf(store.state, "backtest").output.options;
    expect(options()).toMatchObject({ where: { "age>": "45" }, asOf: day(900) });
    await set(store, "use", { where: [], asOf: "" });
    expect(options().where).toBeUndefined();
    expect(options().asOf).toBeUndefined();
  });

  test("does not include its workbook's other sheets", async () => {
    const content = workbook({ first: gridOf(dated), later: gridOf(dated.slice(50)) });
    const store = await inUse(content, { where, asOf: day(900) });
    await set(store, "use", { sheet: "later" });
    expect(jobsIn(store.state)).toContain("evaluate");
    expect(inputOf(store.state, "forecast").output.options.asOf).toBeUndefined();
    await set(store, "use", { sheet: "first" });
    expect(jobsIn(store.state)).not.toContain("evaluate");
    expect(inputOf(store.state, "forecast").output.options).toMatchObject({
      asOf: day(900),
      where: { "age>": "45" },
    });
  });

  test("shows no day while every row is taken as new", async () => {
    const store = await inUse(csvOf(dated), { asOf: day(900) });
    await set(store, "use", { asNew: true });
    expect(Object.keys(jobControlsIn(store.state, "predict").main)).toEqual(["times"]);
  });

  test("keeps its periods, and the case that was typed, when it is fitted again", async () => {
    const store = await inUse(csvOf(dated), {});
    await set(store, "use", { within: "6 weeks" });
    await tryCase(store, { age: 71, site: "Not known" });
    await set(store, "study", { exclude: ["age"] });
    await store.fit();
    expect(inputOf(store.state, "oneCase").output.one.row).toEqual({ site: null });
    expect(store.state.use.settings.within).toBe("6 weeks");
  });
});

test("a European file of whole numbers does not take 1.500 days for one and a half", async () => {
  const store = await studyOf(
    delimited(gridOf(rows.map(({ days, died, age }) => ({ days, died, age }))), ";"),
  );
  await store.fit();
  store.show("use");
  await set(store, "use", { within: "1.500" });
  expect(inputOf(store.state, "forecast").error.message).toContain("Write it as 1,5 or as 1500");
});

test("no answer claims to part rows that stay clustered", async () => {
  const copies = rows.slice(0, 60).flatMap((row, i) => Array(3).fill({ patient_id: `P${i}`, ...row }));
  const store = await studyOf(csvOf(copies));
  await reply(store, "No, but keep them together");
  await store.fit();
  expect(store.state.model.summary.outcome.cluster).toBe("patient_id");
});
