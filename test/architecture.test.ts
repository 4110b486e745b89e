import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

/** A package imports only from the layers below its own. */
const layers = [
  ["core"],
  ["table"],
  ["cox", "aft", "gam", "forest", "boosting", "neural", "piecewise"],
  ["stacking"],
  ["calibration"],
  ["metrics"],
  ["studies"],
  ["report"],
  ["tcsurv"],
];
const learners = layers[2];
const layerOf = (name) => layers.findIndex((layer) => layer.includes(name));
const manifestOf = (folder) => JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
const packages = readdirSync("packages");

function importsOf(name) {
  const files = readdirSync(`packages/${name}/src`, { recursive: true }).filter((file) =>
    file.endsWith(".ts"),
  );
  return files.flatMap((file) =>
    Array.from(
      readFileSync(`packages/${name}/src/${file}`, "utf8").matchAll(/(?:\sfrom |import\()"([^"\s]+)"/g),
      ([, target]) => ({ file, target }),
    ),
  );
}

test.each(packages)("%s imports only what the architecture allows", (name) => {
  const isAllowed = ({ file, target }) => {
    if (target.startsWith(".")) return !join(dirname(file), target).startsWith("../..");
    if (target.startsWith("node:"))
      return name === "table" ? file === "read/files.ts" : name === "tcsurv" && /^(node|cli)\//.test(file);
    // Whatever a built-in learner uses, a user's own can use too.
    if (learners.includes(name) && /internal|support/.test(target)) return false;
    const other = /^@tcsurv\/(\w+)/.exec(target)?.[1];
    if (!other) return target !== "tcsurv";
    if (["stacking", "calibration"].includes(name) && learners.includes(other)) return false;
    return layerOf(other) < layerOf(name) || (name === "gam" && other === "cox");
  };
  expect(importsOf(name).length).toBeGreaterThan(5);
  expect(importsOf(name).filter((found) => !isAllowed(found))).toEqual([]);
});

test("the root package, which is what git installs, has every outside dependency and entry point", () => {
  const outside = packages
    .flatMap((name) => Object.entries(manifestOf(`packages/${name}`).dependencies))
    .filter(([name]) => !name.startsWith("@tcsurv/"));
  expect(manifestOf(".").dependencies).toEqual(Object.fromEntries(outside));
  expect(manifestOf(".").exports).toEqual(manifestOf("packages/tcsurv").exports);
});

test("the manual gives a remedy for every error code, and explains every warning code", () => {
  const errors = readFileSync("packages/core/src/contracts/errors.ts", "utf8").match(/(?<=\| ")[a-z-]+/g);
  const sources = packages.flatMap((name) => [
    ...new Set(importsOf(name).map(({ file }) => `packages/${name}/src/${file}`)),
  ]);
  const warnings = sources.flatMap((path) => readFileSync(path, "utf8").match(/(?<=code: ")[a-z-]+/g) ?? []);
  const manual = readFileSync("docs/input.md", "utf8");
  expect([errors.length > 15, warnings.length > 15]).toEqual([true, true]);
  expect([...errors, ...warnings].filter((code) => !manual.includes(`\`${code}\``))).toEqual([]);
});
