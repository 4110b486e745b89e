import { execFileSync, execSync } from "node:child_process";
import { readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { testSentences } from "@tcsurv/report/internal";
import { type Browser, chromium, type Page } from "playwright-core";
import { cox, describeData, evaluate, fit, loadModel, parseTable, predictionCsv, readTable } from "tcsurv";
import { build, preview } from "vite";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import { expectClose, expectSameText } from "../support/expect.ts";
import { bin, csvOf, gridOf, patients, temporaryFolder, workbook } from "../support/files.ts";
import { drawStudy } from "../support/lives.ts";

const application = temporaryFolder();
const address = pathToFileURL(join(application, "tcsurv.html")).href;
let browser: Browser;
let page: Page;
let faults: string[];

const tcsurv = (...args) => execFileSync(process.execPath, [bin, ...args], { cwd: application });

beforeAll(async () => {
  tcsurv("page");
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
    const isLocal = [pathToFileURL(application).href, "data:", "blob:"].some((start) =>
      request.url().startsWith(start),
    );
    if (!isLocal || request.method() !== "GET") faults.push(request.url());
  });
  await page.goto(address);
});
afterEach(async () => {
  await page.close();
  expect(faults).toEqual([]);
});

const fileOf = (content, name = "data") => ({ name, mimeType: "text/csv", buffer: Buffer.from(content) });
const field = (label, within = page) => within.getByLabel(label, { exact: true }).first();
const pick = (label, choice) => field(label).selectOption({ label: choice });
const chosenIn = (label) => field(label).locator("option:checked").textContent();
const press = (name) => page.getByRole("button", { name, exact: true }).first().click();
const unfold = (title) => page.click(`summary:has-text('${title}')`);
const reportText = (part) => page.locator(`.report ${part}`).innerText();

async function open(content) {
  await press("Data");
  await field("Choose a file").setInputFiles(fileOf(content));
  await page.waitForSelector("#next:focus");
}

async function choose(content) {
  await open(content);
  await page.click("#next");
}

async function chooseLater(content, name) {
  await field("Choose another file").setInputFiles(fileOf(content, name));
  await page.waitForSelector(`.loaded:has-text('${name}'):has-text('rows')`);
}

async function fitOn(time, event) {
  await pick("Time", time);
  await pick("Whether the event happened", event);
  await press("Fit");
}

async function boundShown() {
  return page.textContent(".bound .answer");
}

async function run(job) {
  await page.getByRole("radio", { name: job }).check();
  await press(job);
}

async function downloaded(button) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(button)]);
  return readFileSync(await download.path(), "utf8");
}

async function boundsOfEveryRow() {
  await press("A file");
  await run("Bound every row");
  return downloaded("Download each row's bound");
}

async function expectSameAsNode(rows, columns, options = {}) {
  const model = await fit(rows, columns);
  expectClose(
    loadModel(await downloaded("Download the model")).lowerBound(rows),
    model.lowerBound(rows),
    1e-9,
  );
  const predictions = [...(await parseTable(await boundsOfEveryRow()))];
  expectClose(
    predictions.map((row) => row.lower_bound),
    model.lowerBound(rows, options),
    1e-6,
  );
  return model;
}

test("a file goes through to the report, one case and the downloads, with Node's bounds", async () => {
  const rows = patients(400);
  await open(csvOf(rows));
  expect(await page.locator("tbody tr").first().locator("td").allTextContents()).toEqual(
    Object.values(rows[0]).map(String),
  );
  await page.click("#next");
  expect(await page.textContent("#read-back")).toContain("400 cases: 270 died");
  await fitOn("days", "died");
  const model = await expectSameAsNode(rows, { time: "days", event: "died" });
  await press("Report");
  expect(await reportText("header")).toContain("With 95% confidence, at least 90%");

  await press("One case");
  await field("age").fill("300");
  await field("dose").fill("2,5");
  await pick("site", "oslo");
  const [bound] = model.lowerBound([{ age: 300, dose: 2.5, site: "oslo" }]);
  expect(await boundShown()).toBe(`“This case will stay event-free for at least ${bound} days.”`);
  expect(await page.textContent(".remarks")).toContain("age 300 is far outside");
  expect(decodeURIComponent(await page.getAttribute("img[alt^='How much']", "src"))).toContain("age = 300");
  expect(
    await page
      .locator("img[alt*='curve']")
      .evaluate((image) => image.decode().then(() => image.naturalWidth)),
  ).toBeGreaterThan(300);

  await press("Outcome");
  await field("age").uncheck();
  await press("One case");
  expect(await page.textContent(".stale")).toContain("The model is stale");
  await press("Data");
  await field("Open a saved model").setInputFiles(fileOf(csvOf(rows)));
  expect(await page.getByRole("alert").textContent()).toContain("nothing has changed");
  await press("Go back to what it was fitted on");
  await press("One case");
  expect(await boundShown()).toContain(`${bound} days`);
  expect(await page.locator(".stale").count()).toBe(0);
});

test("a fit of the bundled cohort can be cancelled, and a smaller one then made", async () => {
  await press("Try the Rotterdam breast-cancer cohort");
  await page.click("#next");
  await press("Fit");
  await page.waitForSelector(".working button:focus");
  await page.keyboard.press("Enter");
  await page.waitForSelector(".working", { state: "hidden" });
  expect(await page.getByRole("button", { name: "One case" }).isDisabled()).toBe(true);
  expect(await page.locator(".error").count()).toBe(0);

  await unfold("which rows");
  await pick("Use only rows whose", "year");
  await field("Value").fill("1990");
  await press("Fit");
  const saved = loadModel(await downloaded("Download the model"));
  expect(saved.summary.rows).toBe(
    [...(await readTable("examples/rotterdam.csv"))].filter(({ year }) => Number(year) === 1990).length,
  );
});

test("the trial's arms are compared, and no bound shows until its doubts are all settled", async () => {
  await choose(readFileSync("examples/trial.csv"));
  await press("Fit");
  await page.waitForSelector(".question button:focus");
  await press("OS");
  await page.waitForSelector("#read-back:has-text('600 cases')");
  await press("Fit");
  await page.waitForSelector(".question button:focus");
  expect(await page.locator(".working, .bound").count()).toBe(0);
  await page.click(".question:has-text('EVNTDESC') button:has-text('out')");
  await field("Unit of time").fill("days");

  await press("First look");
  await pick("Compare the groups of", "ARM");
  await unfold("Strata");
  await field("STAGE").check();
  const description = await describeData(await readTable("examples/trial.csv"), {
    time: "AVAL",
    event: "CNSR",
    where: { PARAMCD: "OS" },
    exclude: ["EVNTDESC"],
    by: "ARM",
    strata: "STAGE",
  });
  expect(await reportText("main")).toContain(testSentences(description)[0]);

  await press("Fit");
  const { summary } = loadModel(await downloaded("Download the model"));
  expect(summary.doubts).toEqual([]);
  expect(summary.columns.map(({ name }) => name)).toEqual(["ARM", "AGE", "STAGE"]);
  expect(await field("STAGE").locator("option").allTextContents()).toEqual([
    "I",
    "II",
    "III",
    "Something else",
    "Not known",
  ]);
  expect(await boundShown()).toMatch(/^“This case will stay event-free for at least \d+ days\.”$/);
  await press("Report");
  expect(await reportText("main")).not.toContain("--");
});

test("a bad row, and a time within a life, are each asked about and settled, and can be undone", async () => {
  const rows = patients(300).map((row, i) => ({ ...row, tested: Math.floor((row.days * (i % 17)) / 17) }));
  await choose(csvOf([...rows, { ...rows[0], days: -4 }]));
  await press("Leave them out");
  await page.click(".question button:has-text('only if they were event-free until “tested”')");
  await page.waitForSelector("#read-back:has-text('300 cases'):has-text('known at entry')");
  expect(await page.locator(".question").count()).toBe(0);
  await page.click(".answers li:has-text('tested') button");
  await page.waitForSelector(".question:has-text('tested')");
});

test("a roster's date of entry is offered, and taken though it is no column", async () => {
  const { rows, options } = drawStudy("yearly roster", 150, 1);
  await choose(csvOf(rows));
  await pick("Time is given as", "two dates");
  await pick("Start", options.start);
  await pick("End", options.end);
  await pick("Whether the event happened", options.event);
  await press("Yes, one history");
  await press("Yes, from “2014-12-31”");
  await page.waitForSelector("#read-back");
  expect(await page.locator(".question").count()).toBe(0);
  await unfold("Counts");
  expect(await field("Delayed entry").inputValue()).toBe("2014-12-31");
});

test("it forecasts, evaluates, back-tests and updates as Node does, on the file that is shown", async () => {
  const [header, ...lines] = readFileSync("examples/subscriptions.csv", "utf8").split("\n");
  const [first, later] = [lines.slice(0, 300), lines.slice(300, 900)].map((some) =>
    [header, ...some].join("\n"),
  );
  const path = join(application, "first.csv");
  writeFileSync(path, first);
  await field("Choose a file").setInputFiles(path);
  await page.click("#next");
  writeFileSync(path, "saved again");
  await press("Yes: I will say when follow-up stopped");
  await page.waitForSelector(".question input:focus");
  await page.keyboard.type("2024-06-30\n");
  await press("Fit");
  const model = loadModel(await downloaded("Download the model"));

  await press("A file");
  await field("Periods ahead (days)").fill("30 days");
  await run("Forecast the cases at risk");
  const { running, cases } = model.forecast(await parseTable(first), { within: [30], asOf: "2024-06-30" });
  await page.waitForSelector(`.answer:has-text('Of the ${running} cases at risk on 2024-06-30')`);
  const written = [...(await parseTable(await downloaded("Download each case at risk")))];
  expectClose(
    written.map((row) => Number(row.chance_30)),
    cases.map(({ chances }) => chances[0]),
    1e-5,
  );
  await field("Periods ahead (days)").fill("-1");
  await press("Forecast the cases at risk");
  expect(await page.getByRole("alert").textContent()).toContain("“Periods ahead”");
  expect(await page.locator(".answer, .report").count()).toBe(0);

  await chooseLater(later, "later");
  await run("Check the promise");
  await press("Yes: I will say when follow-up stopped");
  await field("Day of the export", page.locator(".question")).fill("2024-06-30");
  await press("Use this");
  await page.waitForSelector(".answer:has-text('The promise held.')");
  const { coverage } = await evaluate(model, await parseTable(later), { studyEnd: "2024-06-30" });
  expect(await reportText("header")).toContain(`${(100 * coverage.estimate).toFixed(1)}%`);

  await page.getByRole("radio", { name: "Back-test" }).check();
  await field("Fit as of").fill("2023-06-30");
  await field("Period to forecast (days)").fill("6 weeks");
  await press("Back-test");
  await page.waitForSelector(".answer:has-text('would')");
  expect(await reportText("main")).toMatch(/From later .*2023-06-30.*42 days/s);

  await run("Update the model");
  const { summary } = loadModel(await downloaded("Download the model"));
  expect(summary).toMatchObject({ rows: 600, update: { count: 1 } });
  expect(await field("Model in use").locator("option").count()).toBe(2);
});

test("a bad file gives a message as text, and the page recovers", async () => {
  await open("<b>x</b>,<B>X</B>\n1,2\n");
  expect(await page.locator("th").allTextContents()).toEqual(["<b>x</b>", "<B>X</B>"]);
  await page.click("#next");
  await fitOn("<b>x</b>", "<B>X</B>");
  expect(await page.getByRole("alert").textContent()).toContain(
    '"<b>x</b>" and "<B>X</B>" differ only in case',
  );
  await choose(workbook({ data: gridOf(patients().map((row) => ({ ...row, died: row.died + 1 }))) }));
  await fitOn("days", "died");
  expect(await page.textContent(".question")).toMatch(/Which values of “died”/);
  await press("2");
  await press("Fit");
  await expectSameAsNode(patients(), { time: "days", event: "died" });
});

test("by keyboard alone at phone width, an export with open ends gives bounds for its active cases", async () => {
  const date = (days) => new Date(Date.UTC(2010, 0, 1 + days)).toISOString().slice(0, 10);
  const rows = patients(300).map(({ days, died, age, site }, i) => {
    const joined = 4500 - days - (died ? i : 0);
    return { joined: date(joined), left: died ? date(joined + days) : "", age, site };
  });
  const { keyboard } = page;
  const tabTo = async (target) => {
    for (
      let presses = 0;
      !(await target.evaluate((element) => element === document.activeElement));
      presses++
    ) {
      expect(presses).toBeLessThan(50);
      await keyboard.press("Tab");
    }
  };
  const expectInView = async (selector) => {
    const { y, height } = await page.locator(selector).boundingBox();
    expect(y).toBeGreaterThanOrEqual(0);
    expect(y + height).toBeLessThan(740);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  };
  await page.setViewportSize({ width: 360, height: 740 });
  await open(csvOf(rows));
  await keyboard.press("Enter");
  await page.waitForSelector("h2:focus");
  expect(await Promise.all(["Start", "End", "Whether the event happened"].map(chosenIn))).toEqual([
    "joined",
    "left",
    "left",
  ]);
  await page.waitForSelector(".question");
  await tabTo(page.locator("#fit"));
  await keyboard.press("Enter");
  await page.waitForSelector(".question button:focus");
  expect(await page.textContent(".question")).not.toMatch(/`|--|studyEnd/);
  await keyboard.press("Enter");
  await page.waitForSelector(".question input:focus");
  await keyboard.type(`${date(4500)}\n`);
  await page.waitForSelector("#fit:focus");
  await keyboard.press("Enter");
  await page.waitForSelector(".bound:has-text('at least')");
  await tabTo(field("Time event-free so far (days)"));
  await keyboard.type("200");
  await page.waitForSelector(".bound:has-text('days longer')");
  await expectInView(".answer");
  await expectSameAsNode(
    rows,
    { start: "joined", end: "left", event: "left", studyEnd: date(4500) },
    { survived: date(4500) },
  );
  await expectInView(".answer");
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
  await press("Yes, one history");
  await press("Fit");
  await boundShown();
  expect(await page.locator(".doubt, .question").count()).toBe(0);
  await expectSameAsNode(rows, { start: "from", end: "to", event: "died", subject: "id" });
});

test("a model with every option is saved, dropped on the data box and applied to a second file", async () => {
  const rows = patients(300).map((row, i) => ({
    ...row,
    died: row.died * (i % 9 ? 1 : 2),
    since: Math.floor(row.days / (3 + (i % 5))),
    n: 1 + (i % 2),
  }));
  await choose(csvOf(rows));
  await unfold("Counts");
  await unfold("The promise");
  await pick("Cases in each row", "n");
  await field("Delayed entry").fill("since");
  await pick("A promise for each", "site");
  await field("Competing events").fill("2");
  await field("An upper bound too").check();
  await press("Fit");
  const saved = await downloaded("Download the model");
  expect(JSON.parse(saved).state.requires).toEqual(["entry", "groups", "interval", "competing"]);

  await page.reload();
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([text], "model.json"));
    return transfer;
  }, saved);
  await page.dispatchEvent(".drop", "drop", { dataTransfer });
  expect(await boundShown()).toContain("at least");
  const others = rows.slice(0, 40);
  await press("A file");
  await chooseLater(csvOf(others), "others");
  await field("Time event-free so far").fill("days");
  expect(await boundsOfEveryRow()).toBe(predictionCsv(loadModel(saved), others, { survived: "days" }));
});

test("a calculator answers as its model does, and holds no rows and no code that fits", async () => {
  const hostile = "</script><img src=x>";
  const rows = patients(300).map((row) => ({ ...row, site: row.site === "oslo" ? hostile : row.site }));
  const model = await fit(rows, { time: "days", event: "died", survival: cox(), censoring: cox() });
  writeFileSync(join(application, "model.json"), JSON.stringify(model));
  tcsurv("page", "--model", "model.json");
  const path = join(application, "calculator.html");
  const html = readFileSync(path, "utf8");
  expect(statSync(path).size).toBeLessThan(1e6);
  const whole = readFileSync(join(application, "tcsurv.html"), "utf8");
  for (const fitting of ["calibrationShare", "scoredRows", "WebAssembly"]) {
    expect(whole.includes(fitting), fitting).toBe(true);
    expect(html.includes(fitting), fitting).toBe(false);
  }
  expect(model.summary.reading[1]).toMatch(/Row \d+ died/);
  expect(html.match(/Row \d+ (died|was)/)).toBeNull();

  await field("Open a saved model").setInputFiles(join(application, "model.json"));
  expectSameText(await downloaded("Download a calculator"), html);

  await page.goto(pathToFileURL(path).href);
  await field("age").fill("70");
  await field("dose").fill("2.5");
  await pick("site", hostile);
  await field("Risk within (days)").fill("52 weeks");
  const [{ lowerBound, survival }] = model.predict([{ age: 70, dose: 2.5, site: hostile }], { times: [364] });
  expect(await boundShown()).toBe(`“This case will stay event-free for at least ${lowerBound} days.”`);
  expect(await page.textContent(".risk")).toContain(
    `about ${Math.round(100 * (1 - survival[0]))}% will have died within 364 days`,
  );
  for (const image of await page.locator("img").all())
    expect(await image.evaluate((plot) => plot.decode().then(() => plot.naturalWidth))).toBeGreaterThan(300);
  expect(await page.locator("img").count()).toBe(2);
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
