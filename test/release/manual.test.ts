import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../support/files.ts";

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

test.each(pages)(
  "the links of %s lead somewhere, its code runs, and it shows what that gives",
  async (page) => {
    const text = readFileSync(page, "utf8");
    const links = Array.from(text.matchAll(/\]\((?!https?:|#)([^)#]+)/g), ([, path]) =>
      join(dirname(page), path),
    );
    const cwd = checkoutFor(page);
    let printed = [];
    for (const [, language, code] of text.matchAll(/```(\w+)\n(.*?)```/gs)) {
      if (language === "js")
        execFileSync("node", ["--input-type=module", "-e", code], { cwd, stdio: "pipe" });
      if (language === "sh" && code.includes("npx tcsurv"))
        printed = String(
          execFileSync("bash", ["-ec", code.replaceAll("npx ", "node_modules/.bin/")], {
            cwd,
            stdio: "pipe",
          }),
        ).split("\n");
      if (language === "text") expect(printed).toEqual(expect.arrayContaining(code.trimEnd().split("\n")));
    }
    // A figure that is named for one of the page's reports is that report's first chart.
    for (const path of links.filter((link) => link.endsWith(".svg"))) {
      const report = join(cwd, basename(path).replace(".svg", ".html"));
      if (existsSync(report))
        await expect(/<svg.*?<\/svg>/s.exec(readFileSync(report, "utf8"))[0]).toMatchFileSnapshot(
          resolve(path),
        );
    }
    expect(links.filter((path) => !existsSync(path))).toEqual([]);
  },
);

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
