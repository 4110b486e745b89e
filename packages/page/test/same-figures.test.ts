import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { percent, roundedTowards } from "@tcsurv/core/support";
import { loadModel, parseTable, predictionCsv } from "tcsurv";
import { withoutRows } from "tcsurv/internal";
import { expect, test, vi } from "vitest";
import { probes } from "../../../test/support/commands.ts";
import { csvOf, delimited, gridOf, patients, temporaryFolder } from "../../../test/support/files.ts";
import { cohort, layouts, today } from "../../../test/support/layouts.ts";
import { main } from "../../tcsurv/dist/cli.js";
import { outcomeOf } from "../app/state/inputs.ts";
import { choose, fitted, promisedIn, set, textOf, tryCase, withModel } from "./support.ts";

const cwd = temporaryFolder();
const columns = { time: "days", event: "died" };

/** The file that a command writes, and how many warnings it gives. */
async function commandLine(command, model, content, ...flags) {
  const [saved, data, out] = ["model.json", "data.csv", "out.csv"].map((name) => join(cwd, name));
  writeFileSync(saved, JSON.stringify(model));
  writeFileSync(data, content);
  const remarks = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const printing = vi.spyOn(process.stdout, "write").mockImplementation((_, done) => done?.());
  const status = await main([command, saved, data, "--out", out, ...flags]);
  const warnings = remarks.mock.calls.filter(([text]) => String(text).startsWith("warning:")).length;
  for (const spy of [remarks, printing]) spy.mockRestore();
  expect(status).toBe(0);
  return { written: readFileSync(out, "utf8"), warnings };
}

const shown = ({ lowerBound, remaining = lowerBound }) => roundedTowards(-1, remaining, 2);

const cases = cohort(250, 1);
const [single, dates] = ["a time and an event", "dates"].map((name) =>
  layouts.find((layout) => layout.name === name),
);
const kinds = [
  ...layouts,
  {
    ...single,
    name: "groups and an interval",
    options: { ...single.options, groups: "plan", interval: true },
  },
  { ...single, name: "dropouts who fare worse", options: { ...single.options, dropoutHazard: 2 } },
  { ...dates, name: "a trend", options: { ...dates.options, trend: true } },
];

test.each(kinds)("with $name, one case and a whole file have the command line's figures", async (kind) => {
  const rows = kind.write(kind.isLarge ? cases.slice(0, 100) : cases);
  const model = await fitted(rows, kind.options);
  const store = await withModel(model);
  const { entry, trend } = kind.options;
  const row = {
    ...probes[1],
    ...((entry || trend) && kind.calendar && { from: kind.calendar(3) }),
    ...(entry && { entry: kind.calendar?.(7) ?? 4 }),
  };
  const [prediction] = model.predict([row], { survived: 6, times: [15] });
  const outcome = await tryCase(store, { ...row, survived: 6, within: 9 });
  expect(promisedIn(outcome)).toBe(shown(prediction));
  expect(outcome.output.risk).toContain(`about ${percent(1 - prediction.survival[0], 0)} `);
  expect(outcome.output.notes).toEqual(expect.arrayContaining([...prediction.notes]));
  expect(loadModel(withoutRows(model)).predict([row], { survived: 6, times: [15] })).toEqual([prediction]);

  const day = kind.options.subject ? undefined : kind.calendar?.(today);
  await choose(store, "use", csvOf(rows));
  await set(store, "use", { exportDay: day, times: "12, 24" });
  const { csv, warnings } = await store.run("predict");
  const command = await commandLine(
    "predict",
    model,
    csvOf(rows),
    "--times",
    "12,24",
    ...(day ? ["--survived", day] : []),
  );
  expect(await textOf(csv)).toBe(command.written);
  expect(warnings).toHaveLength(command.warnings);
});

const spellings = ["1/0", "Y/N", "yes/no", "TRUE/FALSE", "t/f", "Wahr/Falsch", "ja/nein"];

test.each(spellings)(
  "a flag and a group that are written %s give the file's own bounds",
  async (spelling) => {
    const [yes, no] = spelling.split("/");
    const rows = patients(300).map(({ days, died, age }, i) => ({
      days: days * (1 + (i % 2)),
      died,
      age,
      treated: i % 2 ? yes : no,
      smokes: i % 3 ? yes : no,
    }));
    const model = await fitted(await parseTable(csvOf(rows)), { ...columns, groups: "treated" });
    const store = await withModel(model);
    const bounds = model.predict(await parseTable(csvOf(rows.slice(0, 2)))).map(shown);
    expect(Math.min(...bounds)).toBeGreaterThan(0);
    for (const [i, { age, treated, smokes }] of rows.slice(0, 2).entries()) {
      const outcome = await tryCase(store, {
        age,
        treated,
        smokes: yes === "ja" ? smokes : ["no", "yes"][i],
      });
      expect(promisedIn(outcome)).toBe(bounds[i]);
      expect(outcome.output.notes).toEqual([]);
    }
  },
);

test("a decimal comma is kept in one case, and a European file comes back in its own notation", async () => {
  const rows = patients(300).map(({ days, died, dose, site }, i) => ({
    days: days + 0.5,
    died,
    dose: (dose / 4 + 0.001).toFixed(3),
    level: ["1.125", "2.375"][i % 2],
    site,
  }));
  const content = delimited(gridOf(rows), ";").replaceAll(".", ",");
  const model = await fitted(await parseTable(content), { ...columns, categorical: ["level"] });
  const store = await withModel(model);
  const { fill } = model.summary.columns[0];
  const level = Number(model.summary.columns[1].levels[0]);
  const site = model.summary.columns[2].levels[0];
  const untouched = await tryCase(store, {});
  expect(promisedIn(untouched)).toBe(shown(model.predict([{ dose: fill, level, site }])[0]));
  expect(untouched.output.notes).toEqual([]);
  expect(promisedIn(await tryCase(store, { dose: "0,646" }))).toBe(
    shown(model.predict([{ dose: 0.646, level, site }])[0]),
  );
  expect(promisedIn(await tryCase(store, { dose: "1.646" }))).toContain("Write it as 1,646 or as 1646");

  await choose(store, "use", content);
  await set(store, "use", { times: "100,5" });
  const text = await textOf((await store.run("predict")).csv);
  const [header, first] = text.split("\n");
  expect(header).toBe("\ufeffdays;died;dose;level;site;lower_bound;limited_by;median;survival_100.5;notes");
  const asGiven = `${content.split("\n")[1]};`;
  expect(first.slice(0, asGiven.length)).toBe(asGiven);
  expect(first).toMatch(/;0,\d+;$/);
  const figuresIn = (table) =>
    Array.from(table, (row) =>
      [row.lower_bound, row["survival_100.5"]].map((cell) => String(cell).replace(",", ".")),
    );
  const { written } = await commandLine("predict", model, content, "--times", "100.5");
  expect(figuresIn(await parseTable(text))).toEqual(figuresIn(await parseTable(written, { decimal: "." })));
});

test("a case can have a category that is unknown or unseen, and an empty number", async () => {
  const model = await fitted(patients(), columns);
  const store = await withModel(model);
  const unknown = await tryCase(store, { age: "", dose: 2, site: "Not known" });
  const [prediction] = model.predict([{ age: null, dose: 2, site: null }]);
  expect(promisedIn(unknown)).toBe(shown(prediction));
  expect(unknown.output.notes).toEqual(prediction.notes);
  expect((await tryCase(store, { site: "Something else" })).output.notes[0]).toContain(
    "was not seen in training",
  );
});

test.each(readdirSync("test/fixtures").filter((name) => name.startsWith("format-")))(
  "a model of %s opens, answers one case, and makes a calculator",
  async (name) => {
    const model = loadModel(readFileSync(`test/fixtures/${name}/model.json`, "utf8"));
    const store = await choose(
      await withModel(model),
      "model",
      readFileSync(`test/fixtures/${name}/model.json`),
    );
    expect(promisedIn(await tryCase(store, {}))).toBeGreaterThan(0);
    const rows = await parseTable(readFileSync(`test/fixtures/${name}/rows.csv`));
    expect(loadModel(await store.runBeside("calculator")).lowerBound(rows)).toEqual(model.lowerBound(rows));
  },
);

test("a fleet's forecast has one row for each running unit, as on the command line", async () => {
  const { write, options } = layouts.find(({ name }) => name === "intervals");
  const rows = write(cases);
  const model = await fitted(rows, options);
  const store = await choose(await withModel(model), "use", csvOf(rows));
  await set(store, "use", { within: "6" });
  const text = await textOf((await store.run("forecast")).csv);
  const units = Array.from(await parseTable(text), ({ id }) => id);
  expect(new Set(units).size).toBe(model.forecast(rows, { within: [6] }).running);
  expect(text).toBe((await commandLine("forecast", model, csvOf(rows), "--within", "6")).written);
});

test("a reopened model asks for the day of its dated file, and then gives the same bounds", async () => {
  const [header, ...lines] = readFileSync("examples/subscriptions.csv", "utf8").split("\n");
  const content = [header, ...lines.slice(0, 200)].join("\n");
  const table = await parseTable(content);
  const model = await fitted(table, { start: "joined", end: "left", event: "left", studyEnd: "15.07.2024" });
  const store = await choose(await withModel(model), "use", content);
  expect(await store.run("predict")).toBeUndefined();
  const [{ asOf }] = outcomeOf(store.state, "predict").error.remedies;
  await set(store, "use", { exportDay: asOf });
  expect(await textOf((await store.run("predict")).csv)).toBe(
    predictionCsv(model, table, { survived: "2024-07-15" }),
  );
});

test("on a file in whole months, 30 days hold a month's events, and a part of a month is refused", async () => {
  const { write, options } = layouts.find(({ name }) => name === "calendar months");
  const rows = write(cases);
  const model = await fitted(rows, options);
  const store = await choose(await withModel(model), "use", csvOf(rows));
  await set(store, "use", { within: "30 days, 90 days" });
  const { written } = await commandLine("forecast", model, csvOf(rows), "--within", "1,3");
  expect(await textOf((await store.run("forecast")).csv)).toBe(written);
  await set(store, "use", { within: "4 weeks" });
  expect(outcomeOf(store.state, "forecast").error.message).toContain("whole months");
});

test("no low risk is claimed for the time beyond follow-up", async () => {
  const model = await fitted(single.write(cases), single.options);
  const store = await withModel(model);
  const riskOf = async (survived) => (await tryCase(store, { survived, within: 20 })).output.risk;
  expect(await riskOf(500)).toBe(
    `Follow-up ended at ${model.summary.followUp}, so the risk after that is not known.`,
  );
  expect(await riskOf(model.summary.followUp - 5)).toContain("may be higher");
  expect(await riskOf(5)).not.toContain("Follow-up");
});

test("a file in a Windows code page comes back marked as UTF-8, so that its accents survive", async () => {
  const store = await withModel(await fitted(patients(), columns));
  await choose(store, "use", Buffer.from("name,age,dose,site\nMüller,60,2,a\n", "latin1"));
  expect(await textOf((await store.run("predict")).csv)).toMatch(/^\ufeffname,.*\nMüller,/);
});
