import { execFileSync, execSync } from "node:child_process";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";
import { evaluate, fit, loadModel, parseTable, predictionCsv, readTable } from "tcsurv";
import { build, preview } from "vite";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import { expectClose } from "../support/expect.ts";
import { csvOf, gridOf, patients, temporaryFolder, workbook } from "../support/files.ts";
import { drawStudy } from "../support/lives.ts";

const application = temporaryFolder();
const address = pathToFileURL(join(application, "tcsurv.html")).href;
let browser: Browser;
let page: Page;
let faults: string[];

beforeAll(async () => {
  execFileSync(process.execPath, [resolve("packages/tcsurv/bin/tcsurv.js"), "page"], { cwd: application });
  const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium", { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath });
});
afterAll(async () => {
  await browser?.close();
});

beforeEach(async () => {
  faults = [];
  page = await browser.newPage();
  page.setDefaultTimeout(40_000);
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.context().on("request", (request) => {
    const isLocal = [address, "data:", "blob:"].some((start) => request.url().startsWith(start));
    if (!isLocal || request.method() !== "GET") faults.push(request.url());
  });
  await page.goto(address);
});
afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

const choose = (content) =>
  page.setInputFiles("#file", { name: "data", mimeType: "text/csv", buffer: Buffer.from(content) });

async function fitOn(time, event) {
  await page.selectOption("#time", time);
  await page.selectOption("#event", event);
  await page.click("#fit");
}

async function downloaded(button) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await download.path(), "utf8");
}

async function expectSameAsNode(rows, columns, options = {}) {
  const model = await fit(rows, columns);
  const predictions = [...(await parseTable(await downloaded("#save-predictions")))];
  expectClose(
    predictions.map((row) => row.lower_bound),
    model.lowerBound(rows, options),
    1e-6,
  );
  expectClose(loadModel(await downloaded("#save-model")).lowerBound(rows), model.lowerBound(rows), 1e-9);
  return model;
}

test("a file goes through to the report, one case and the downloads, with Node's bounds", async () => {
  const rows = patients(400);
  await choose(csvOf(rows));
  await fitOn("days", "died");
  const model = await expectSameAsNode(rows, { time: "days", event: "died" });
  expect(await page.textContent("#read-back")).toContain("400 cases: 270 died");
  expect(await page.locator("#preview tr").nth(1).locator("td").allTextContents()).toEqual(
    Object.values(rows[0]).map(String),
  );
  expect(await page.frameLocator("#fitted iframe").locator("header").textContent()).toContain(
    "With 95% confidence, at least 90%",
  );

  await page.getByLabel("age", { exact: true }).last().fill("300");
  await page.getByLabel("dose", { exact: true }).last().fill("2.5");
  await page.selectOption("#case select", "oslo");
  await page.waitForFunction(
    (bound) =>
      document.querySelector("#bound").textContent.includes(`This case should last at least ${bound} days.`),
    model.lowerBound([{ age: 300, dose: 2.5, site: "oslo" }])[0],
  );
  expect(await page.textContent("#notes")).toContain("age 300 is far outside");
  expect(decodeURIComponent(await page.getAttribute("#why", "src"))).toContain("age = 300");
  expect(
    await page.locator("#curve").evaluate((image) => image.decode().then(() => image.naturalWidth)),
  ).toBeGreaterThan(300);
});

test("a fit of the bundled cohort can be cancelled, and a smaller one then made", async () => {
  await page.click("#cohort");
  await page.click("#fit");
  await page.waitForSelector("#cancel:focus");
  await page.keyboard.press("Enter");
  await page.waitForSelector("#working", { state: "hidden" });
  expect([await page.isVisible("#results"), await page.isVisible("#error")]).toEqual([false, false]);

  await page.click("#more summary");
  await page.selectOption("#whereColumn", "year");
  await page.fill("#whereValue", "1990");
  await page.click("#fit");
  const saved = loadModel(await downloaded("#save-model"));
  expect(saved.summary.rows).toBe(
    [...(await readTable("examples/rotterdam.csv"))].filter(({ year }) => Number(year) === 1990).length,
  );
});

test("the trial's doubts are all settled before its one fit, and no bound shows until then", async () => {
  await choose(readFileSync("examples/trial.csv"));
  await page.click("#fit");
  await page.waitForSelector(".question button:focus");
  await page.click(".question button:text-is('OS')");
  await page.waitForSelector("#read-back:has-text('600 cases')");
  await page.click("#fit");
  expect(await page.isVisible("#results")).toBe(false);
  await page.click(".question:has-text('EVNTDESC') button:has-text('out')");
  await page.fill("#unit", "days");
  await page.click("#fit");
  const { summary } = loadModel(await downloaded("#save-model"));
  expect([summary.doubts, summary.columns.map(({ name }) => name)]).toEqual([[], ["ARM", "AGE", "STAGE"]]);
  expect(await page.getByLabel("STAGE", { exact: true }).last().locator("option").allTextContents()).toEqual([
    "I",
    "II",
    "III",
  ]);
  expect(await page.textContent("#bound")).toMatch(/^This case should last at least \d+ days\.$/);
  expect(await page.frameLocator("#fitted iframe").locator("main").innerText()).not.toContain("--");
});

test("a bad row, and a time within a life, are each asked about and settled", async () => {
  const rows = patients(300).map((row, i) => ({ ...row, tested: Math.floor((row.days * (i % 17)) / 17) }));
  await choose(csvOf([...rows, { ...rows[0], days: -4 }]));
  await page.click(".question button:text-is('Leave them out')");
  await page.click(".question button:has-text('only if they lasted until “tested”')");
  await page.waitForSelector("#read-back:has-text('300 cases'):has-text('known at entry')");
  expect(await page.locator(".question").count()).toBe(0);
});

test("a roster's date of entry is offered, and taken though it is no column", async () => {
  const { rows, options } = drawStudy("yearly roster", 150, 1);
  await choose(csvOf(rows));
  await page.selectOption("#clock", "dates");
  for (const role of ["start", "end", "event"]) await page.selectOption(`#${role}`, options[role]);
  await page.click(".question button:text-is('Yes, one history')");
  await page.click(".question button:has-text('Yes, from “2014-12-31”')");
  await page.waitForSelector(".question", { state: "detached" });
  expect(await page.inputValue("#entry")).toBe("2014-12-31");
});

test("it forecasts, evaluates and back-tests as Node does", async () => {
  const [header, ...lines] = readFileSync("examples/subscriptions.csv", "utf8").split("\n");
  const [first, later] = [lines.slice(0, 300), lines.slice(300, 900)].map((some) =>
    [header, ...some].join("\n"),
  );
  await choose(first);
  await page.click(".question button:has-text('when follow-up stopped')");
  await page.keyboard.type("2024-06-30\n");
  const model = loadModel(await downloaded("#save-model"));

  await page.fill("#within", "30");
  await page.click("#forecast");
  const { running, cases } = model.forecast(await parseTable(first), { within: [30], asOf: "2024-06-30" });
  await page.waitForSelector(`#verdict:has-text('Of the ${running} cases running on 2024-06-30')`);
  const written = [...(await parseTable(await downloaded("text=Download each running case")))];
  expectClose(
    written.map((row) => Number(row.chance_30)),
    cases.map(({ chances }) => chances[0]),
    1e-5,
  );

  await page.click("#backtest");
  await page.waitForSelector("#verdict:has-text('would')");

  await page.setInputFiles("#other-file", {
    name: "later",
    mimeType: "text/csv",
    buffer: Buffer.from(later),
  });
  await page.click("#evaluate");
  expect(await page.locator("#error:visible").textContent()).toContain("“Day of the export”");
  await page.fill("#today", "2024-06-30");
  await page.click("#evaluate");
  await page.waitForSelector("#verdict:has-text('The promise held.')");
  const { coverage } = await evaluate(model, await parseTable(later), { studyEnd: "2024-06-30" });
  expect(await page.frameLocator("#outcome iframe").locator("header").textContent()).toContain(
    `${(100 * coverage.estimate).toFixed(1)}%`,
  );
});

test("a bad file gives a message as text, and the page recovers", async () => {
  await choose("<b>x</b>,<B>X</B>\n1,2\n");
  await fitOn("<b>x</b>", "<B>X</B>");
  expect(await page.locator("#preview th").allTextContents()).toEqual(["<b>x</b>", "<B>X</B>"]);
  expect(await page.locator("#error:visible").textContent()).toContain(
    '"<b>x</b>" and "<B>X</B>" differ only in case',
  );
  await choose(workbook({ data: gridOf(patients().map((row) => ({ ...row, died: row.died + 1 }))) }));
  await fitOn("days", "died");
  expect(await page.textContent(".question")).toMatch(/Which value of “died”/);
  await page.click(".question button:text-is('2')");
  await page.click("#fit");
  await expectSameAsNode(patients(), { time: "days", event: "died" });
});

test("by keyboard alone at phone width, an export with open ends gives bounds for its active cases", async () => {
  const date = (days) => new Date(Date.UTC(2010, 0, 1 + days)).toISOString().slice(0, 10);
  const rows = patients(300).map(({ days, died, age, site }, i) => {
    const joined = 4500 - days - (died ? i : 0);
    return { joined: date(joined), left: died ? date(joined + days) : "", age, site };
  });
  const { keyboard } = page;
  const tabTo = async (id) => {
    for (let presses = 0; (await page.evaluate(() => document.activeElement.id)) !== id; presses++) {
      expect(presses).toBeLessThan(50);
      await keyboard.press("Tab");
    }
  };
  await page.setViewportSize({ width: 360, height: 740 });
  await choose(csvOf(rows));
  await page.waitForSelector("#columns-title:focus");
  expect(await Promise.all(["#start", "#end", "#event"].map((id) => page.inputValue(id)))).toEqual([
    "joined",
    "left",
    "left",
  ]);
  await tabTo("fit");
  await keyboard.press("Enter");
  await page.waitForSelector(".question button:focus");
  expect(await page.textContent(".question")).not.toMatch(/`|--|studyEnd/);
  await keyboard.press("Enter");
  await keyboard.type(`${date(4500)}\n`);
  await page.waitForSelector("#bound:has-text('at least')");
  await tabTo("case-survived");
  await keyboard.type("200");
  await page.waitForSelector("#bound:has-text('days longer')");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  await expectSameAsNode(
    rows,
    { start: "joined", end: "left", event: "left", studyEnd: date(4500) },
    { survived: date(4500) },
  );
});

test("a doubt is a question, whose answer fills in the form", async () => {
  const rows = patients(60).flatMap(({ days, died, age }, id) =>
    [0, 1, 2].map((k) => ({
      id,
      age,
      from: (k * days) / 2,
      to: ((k + 1) * days) / 2,
      died: k === 2 ? died : 0,
    })),
  );
  await choose(csvOf(rows));
  await page.click("text=Yes, one history");
  await page.click("#fit");
  await expectSameAsNode(rows, { start: "from", end: "to", event: "died", subject: "id" });
  expect([await page.isVisible("#doubted"), await page.locator(".question").count()]).toEqual([false, 0]);
});

test("a model with every option is saved, opened again and applied to a second file", async () => {
  const rows = patients(300).map((row, i) => ({
    ...row,
    died: row.died * (i % 9 ? 1 : 2),
    since: Math.floor(row.days / (3 + (i % 5))),
    n: 1 + (i % 2),
  }));
  await choose(csvOf(rows));
  await page.click("#more summary");
  for (const [id, column] of Object.entries({ count: "n", entry: "since", groups: "site" }))
    await page.selectOption(`#${id}`, column);
  await page.fill("#competing", "2");
  await page.check("#interval");
  await page.click("#fit");
  const saved = await downloaded("#save-model");
  expect(JSON.parse(saved).state.requires).toEqual(["entry", "groups", "interval", "competing"]);

  await page.reload();
  await page.setInputFiles("#model-file", {
    name: "model.json",
    mimeType: "application/json",
    buffer: Buffer.from(saved),
  });
  await page.waitForSelector("#bound:has-text('at least')");
  const others = rows.slice(0, 40);
  await page.setInputFiles("#other-file", {
    name: "others",
    mimeType: "text/csv",
    buffer: Buffer.from(csvOf(others)),
  });
  await page.selectOption("#survived", "days");
  expect(await downloaded("#save-predictions")).toBe(
    predictionCsv(loadModel(saved), others, { survived: "days" }),
  );
});

test("the neural learner trains in an application that Vite has bundled", async () => {
  symlinkSync(resolve("node_modules"), join(application, "node_modules"));
  writeFileSync(
    join(application, "index.html"),
    `<link rel="icon" href="data:,"><script type="module">import { cox, fit, neural } from "tcsurv";
    const options = { time: "days", event: "died", survival: neural({ epochs: 2 }), censoring: cox(), folds: 2 };
    fit(${JSON.stringify(patients())}, options).then(({ summary }) => summary.survival.learners[0].weight, String)
      .then((result) => document.body.append(Object.assign(document.createElement("output"), { value: result })));</script>`,
  );
  const config = { root: application, configFile: false, logLevel: "error" };
  await build(config);
  const bundled = await preview({ ...config, preview: { host: "127.0.0.1", port: 0 } });
  const tab = await browser.newPage();
  await tab.goto(bundled.resolvedUrls.local[0]);
  expect(await tab.textContent("output")).toBe("1");
  await bundled.close();
});
