import { type ChildProcess, execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Browser, chromium, type Page } from "playwright-core";
import { fit, loadModel, parseTable, predictionCsv, readTable } from "tcsurv";
import { build, preview } from "vite";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import { expectClose } from "../support/expect.ts";
import { csvOf, gridOf, patients, temporaryFolder, workbook } from "../support/files.ts";

const application = temporaryFolder();
let server: ChildProcess;
let address: string;
let browser: Browser;
let page: Page;
let faults: string[];

beforeAll(async () => {
  server = spawn(process.execPath, ["examples/browser/serve.js"], { stdio: ["ignore", "pipe", "inherit"] });
  address = String(await once(server.stdout, "data")).match(/http\S+/)[0];
  const executablePath = process.env.CHROMIUM ?? execSync("command -v chromium", { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath });
});
afterAll(async () => {
  await browser?.close();
  server.kill();
});

beforeEach(async () => {
  faults = [];
  page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  page.on("pageerror", (error) => faults.push(error.message));
  page.context().on("request", (request) => {
    const isLocal = [address, "data:", "blob:"].some((start) => request.url().startsWith(start));
    if (!isLocal || request.method() !== "GET") faults.push(request.url());
  });
  await page.goto(address);
});
afterEach(() => expect(faults).toEqual([]));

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
    1e-9,
  );
  expectClose(loadModel(await downloaded("#save-model")).lowerBound(rows), model.lowerBound(rows), 1e-9);
  return model;
}

test("a file goes through to the report, one case and the downloads, with Node's bounds", async () => {
  const rows = patients(400);
  await choose(csvOf(rows));
  await fitOn("days", "died");
  const model = await expectSameAsNode(rows, { time: "days", event: "died" });
  expect(await page.frameLocator("#report").locator("h1").textContent()).toContain(
    "With 95% confidence, at least 90%",
  );

  await page.getByLabel("age", { exact: true }).last().fill("300");
  await page.getByLabel("dose", { exact: true }).last().fill("2.5");
  await page.selectOption("#case select", "oslo");
  await page.waitForFunction(
    (bound) => document.querySelector("#bound").textContent.includes(`is ${bound}.`),
    model.lowerBound([{ age: 300, dose: 2.5, site: "oslo" }])[0],
  );
  expect(await page.textContent("#notes")).toContain("age 300 is far outside");
  expect(decodeURIComponent(await page.getAttribute("#why", "src"))).toContain("age = 300");
  expect(
    await page.locator("#curve").evaluate((image) => image.decode().then(() => image.naturalWidth)),
  ).toBeGreaterThan(300);
});

test("the bundled cohort gives Node's bounds", async () => {
  await page.click("#cohort");
  await page.click("#fit");
  await expectSameAsNode(await readTable("examples/rotterdam.csv"), { time: "days", event: "relapsed" });
});

test("a bad file gives a message as text, and the page recovers", async () => {
  await choose("<b>x</b>,<B>X</B>\n1,2\n");
  expect(await page.locator("#error:visible").textContent()).toContain(
    '"<b>x</b>" and "<B>X</B>" differ only in case',
  );
  await choose(workbook({ data: gridOf(patients().map((row) => ({ ...row, died: row.died + 1 }))) }));
  await fitOn("days", "died");
  expect(await page.textContent(".question")).toMatch(/Which value of “died”.*Value that marks the event/);
  await page.click(".question button:text-is('2')");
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
      expect(presses).toBeLessThan(40);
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
  await keyboard.press("Enter");
  await keyboard.type(`${date(4500)}\n`);
  await page.waitForSelector("#bound:has-text('lower bound')");
  await tabTo("case-survived");
  await keyboard.type("200");
  await page.waitForSelector("#bound:has-text('more')");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);

  await page.fill("#as-of", date(4500));
  await expectSameAsNode(
    rows,
    { start: "joined", end: "left", event: "left", studyEnd: date(4500) },
    { survived: date(4500) },
  );
});

test("a doubt is a question, and its answer fits again", async () => {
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
  await page.click("#fit");
  await page.waitForSelector("#doubted:visible");
  await page.click("text=Yes, one history");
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
  await page.waitForSelector("#bound:has-text('upper bound')");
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
