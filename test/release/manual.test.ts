import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { boundsFigure } from "../support/bounds-figure.ts";
import { temporaryFolder } from "../support/files.ts";
import { flagPage } from "../support/flag-page.ts";

const scratch = temporaryFolder();
const pages = [
  "README.md",
  ...readdirSync("docs", { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
  ...readdirSync("packages").map((name) => `packages/${name}/README.md`),
];

/** Stands in for the root of a checkout, so that what the code writes is thrown away. */
function checkoutFor(name) {
  const cwd = join(scratch, name.replaceAll("/", "-"));
  mkdirSync(cwd);
  symlinkSync(resolve("node_modules"), join(cwd, "node_modules"));
  for (const file of readdirSync("examples").filter((file) => file.endsWith(".csv")))
    cpSync(`examples/${file}`, join(cwd, "examples", file));
  return cwd;
}

/** As GitHub makes them from headings. */
const anchorsOf = (page) =>
  Array.from(readFileSync(page, "utf8").matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d -]/gu, "")
      .replaceAll(" ", "-"),
  );

const linksOf = (page) =>
  Array.from(
    readFileSync(page, "utf8").matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g),
    ([, path, anchor]) => ({ path: path ? join(dirname(page), path) : page, anchor }),
  );

/** What a page's code drew for a figure: a file of that name, or a chart of a report. NAME-3.svg is the third of NAME.html. */
function drawnIn(cwd, figure) {
  if (existsSync(join(cwd, figure))) return readFileSync(join(cwd, figure), "utf8");
  const [, name, place = 1] = /^(.*?)(?:-(\d))?\.svg$/.exec(figure);
  const report = join(cwd, `${name}.html`);
  // A report has each chart twice, for wide screens and narrow ones.
  return existsSync(report) && readFileSync(report, "utf8").match(/<svg.*?<\/svg>/gs)[2 * (place - 1)];
}

test.each(pages)("the code of %s runs, and the page shows what that gives", async (page) => {
  const cwd = checkoutFor(page);
  let printed = [];
  for (const [, language, code] of readFileSync(page, "utf8").matchAll(/```(\w+)\n(.*?)```/gs)) {
    if (language === "js") execFileSync("node", ["--input-type=module", "-e", code], { cwd, stdio: "pipe" });
    if (language === "sh" && code.includes("npx tcsurv"))
      printed = String(
        execFileSync("bash", ["-ec", code.replaceAll("npx ", "node_modules/.bin/")], { cwd, stdio: "pipe" }),
      ).split("\n");
    if (language === "text")
      for (const line of code.trimEnd().split("\n")) expect.soft(printed, printed.join("\n")).toContain(line);
  }
  for (const { path } of linksOf(page).filter(({ path }) => path.endsWith(".svg"))) {
    const drawn = drawnIn(cwd, basename(path));
    if (drawn !== false) await expect(drawn).toMatchFileSnapshot(resolve(path));
  }
});

test("the README's picture is what a default fit gives", async () => {
  await expect(await boundsFigure()).toMatchFileSnapshot(resolve("docs/figures/bounds.svg"));
});

test("the page of flags is what the command line defines", async () => {
  await expect(await flagPage()).toMatchFileSnapshot(resolve("docs/reference/flags.md"));
});

test.each([...pages, "examples/README.md"])("the links of %s lead to files and headings", (page) => {
  const isBroken = ({ path, anchor }) => !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  expect(linksOf(page).filter(isBroken)).toEqual([]);
});

const endings = {
  "active-customers.js": "more days, at least",
  "compose-a-library.js": "after lassoScreener",
  "external-curves.js": "true coverage",
  "neural.js": "neural(hidden=16)",
  "own-learner.js": "loaded again",
  "rotterdam.js": "relapse-free days, at least",
  "serve-bounds.js": "lowerBound",
  "swap-censoring.js": "kaplanMeier",
};

test.each(readdirSync("examples").filter((name) => name.endsWith(".js")))("the example %s runs", (name) => {
  expect(
    execFileSync("node", [resolve("examples", name)], { cwd: checkoutFor(name), encoding: "utf8" }),
  ).toContain(endings[name]);
});
