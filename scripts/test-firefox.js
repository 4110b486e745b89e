// Takes the page and a calculator through their main path in Firefox, from a disk. Playwright cannot drive an ordinary Firefox.
import { deepEqual, equal, match, ok } from "node:assert/strict";
import { execFileSync, execSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

const folder = mkdtempSync(join(tmpdir(), "tcsurv-"));
// Its driver is ninety packages, which nothing else needs.
execFileSync("npm", ["install", "--silent", "--prefix", folder, "puppeteer-core@24"]);
const { launch } = createRequire(join(folder, "script.js"))("puppeteer-core");

const bin = resolve("packages/tcsurv/bin/tcsurv.js");
const tcsurv = (line) =>
  execFileSync(process.execPath, [bin, ...line.split(" ")], { cwd: folder, encoding: "utf8", stdio: "pipe" });

const lines = readFileSync("examples/subscriptions.csv", "utf8").split("\n");
writeFileSync(join(folder, "data.csv"), lines.slice(0, 300).join("\n"));
writeFileSync(join(folder, "case.csv"), "plan,seats,channel\nteam,7,web\n");
tcsurv("fit data.csv --start joined --end left --event left --study-end 2024-06-30 --out model.json");
tcsurv("page");
tcsurv("page --model model.json");
const bound = JSON.parse(tcsurv("predict model.json case.csv --format jsonl")).lower_bound;
const [forecast] = tcsurv("forecast model.json data.csv --as-of 2024-06-30 --within 30").split("\n");

const executablePath =
  process.env.FIREFOX ??
  execSync("command -v firefox || command -v firefox-esr", { encoding: "utf8" }).trim();
const browser = await launch({ browser: "firefox", executablePath });
try {
  const page = await browser.newPage();
  const faults = [];
  page.setDefaultTimeout(120_000);
  // The driver tries eval() on each page, whose policy forbids it.
  page.on(
    "pageerror",
    ({ message }) => message.includes("blocked a JavaScript eval") || faults.push(message),
  );
  const openPage = (name) => page.goto(pathToFileURL(join(folder, name)).href);
  const press = (name) => page.locator(`xpath/.//button[starts-with(normalize-space(), "${name}")]`).click();
  const field = (label) => page.locator(`xpath/.//*[@id = //label[starts-with(., "${label}")]/@for]`);
  const textOf = (selector) =>
    page
      .locator(selector)
      .map((element) => element.textContent)
      .wait();

  async function checkOneCase() {
    for (const [label, choice] of Object.entries({ plan: "team", channel: "web" })) {
      const menu = await field(label).waitHandle();
      await menu.select(
        await menu.evaluate(
          ({ options }, text) => [...options].find((one) => one.text === text).value,
          choice,
        ),
      );
    }
    await field("seats").fill("7");
    equal(await textOf(".answer"), `“This case will stay event-free for at least ${bound} days.”`);
    const widths = await page.$$eval("img", (plots) =>
      Promise.all(plots.map((plot) => plot.decode().then(() => plot.naturalWidth))),
    );
    deepEqual(
      widths.map((width) => width > 300),
      [true, true],
    );
  }

  await openPage("tcsurv.html");
  await (await page.waitForSelector(".drop input")).uploadFile(join(folder, "data.csv"));
  await press("Next");
  await press("Yes: I will say");
  await page.locator(".question input").fill("2024-06-30");
  await press("Use this");
  await page.waitForSelector("#read-back");
  await page.locator("#fit").click();
  await checkOneCase();
  await press("A file");
  await field("Periods ahead").fill("30 days");
  await press("Forecast the cases at risk");
  equal(await textOf(".outcome .answer"), forecast);
  match(await page.$eval(".report", ({ shadowRoot }) => shadowRoot.textContent), /From data\.csv/);
  ok(await page.$eval(".report", ({ offsetHeight }) => offsetHeight > 500));

  await openPage("calculator.html");
  await checkOneCase();
  deepEqual(faults, []);
  console.log(`The page and the calculator agree with the command line in ${await browser.version()}.`);
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
