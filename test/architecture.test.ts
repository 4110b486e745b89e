import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

/** A package imports only from the layers below its own. */
const layers = [
  ["core", "page"],
  ["dataset"],
  ["table"],
  ["cox", "aft", "gam", "forest", "boosting", "neural", "piecewise"],
  ["describe"],
  ["stacking"],
  ["calibration"],
  ["pipeline"],
  ["metrics"],
  ["studies"],
  ["report"],
  ["tcsurv"],
];
const learners = layers.find((layer) => layer.includes("cox"));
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
      return name === "table" ? file === "files.ts" : name === "tcsurv" && /^(node|cli)\//.test(file);
    // Whatever a built-in learner uses, a user's own can use too.
    if (learners.includes(name) && /internal|support/.test(target)) return false;
    const other = /^@tcsurv\/(\w+)/.exec(target)?.[1];
    if (!other) return target !== "tcsurv";
    if (["stacking", "calibration"].includes(name) && learners.includes(other)) return false;
    return layerOf(other) < layerOf(name) || (name === "gam" && other === "cox");
  };
  expect(importsOf(name).length).toBeGreaterThan(name === "page" ? 0 : 5);
  expect(importsOf(name).filter((found) => !isAllowed(found))).toEqual([]);
});

/** One circle in a graph of [from, to] pairs, or undefined. */
function circleIn(edges) {
  const cleared = new Set();
  const walk = (node, path) => {
    if (path.includes(node)) return [...path.slice(path.indexOf(node)), node];
    if (cleared.has(node)) return undefined;
    for (const [from, to] of edges) {
      const circle = from === node && to !== node && walk(to, [...path, node]);
      if (circle) return circle;
    }
    cleared.add(node);
    return undefined;
  };
  return edges.map(([from]) => walk(from, [])).find(Boolean);
}

test.each(packages)("the files of %s are layers, and so are its folders, types included", (name) => {
  const edges = importsOf(name)
    .filter(({ target }) => target.startsWith("."))
    .map(({ file, target }) => [file, join(dirname(file), target)]);
  expect(circleIn(edges)).toBeUndefined();
  expect(circleIn(edges.map((edge) => edge.map((path) => path.split("/")[0])))).toBeUndefined();
});

test("no two exported types share a name, but for those that were released so", () => {
  const names = packages.flatMap((name) =>
    readdirSync(`packages/${name}/src`, { recursive: true })
      .filter((file) => file.endsWith(".ts"))
      .flatMap(
        (file) =>
          readFileSync(`packages/${name}/src/${file}`, "utf8").match(
            /(?<=^export (interface|type|class) )\w+/gm,
          ) ?? [],
      ),
  );
  expect(names.filter((name, k) => names.indexOf(name) < k)).toEqual(["Evaluation"]);
});

test("a circle would be found", () => {
  expect(circleIn(["ab", "bc", "cd", "db"].map((edge) => [...edge]))).toEqual([..."bcdb"]);
});

test("the root package, which is what git installs, has every outside dependency and entry point", () => {
  const outside = packages
    .flatMap((name) => Object.entries(manifestOf(`packages/${name}`).dependencies))
    .filter(([name]) => !name.startsWith("@tcsurv/"));
  expect(manifestOf(".").dependencies).toEqual(Object.fromEntries(outside));
  expect(manifestOf(".").exports).toEqual(manifestOf("packages/tcsurv").exports);
});

test("the manual gives a remedy for every error code, and explains every warning code", () => {
  const errors = readFileSync("packages/core/src/support/errors.ts", "utf8").match(/(?<=^ +\| ")[a-z-]+/gm);
  const sources = packages.flatMap((name) => [
    ...new Set(importsOf(name).map(({ file }) => `packages/${name}/src/${file}`)),
  ]);
  const warnings = sources.flatMap((path) => readFileSync(path, "utf8").match(/(?<=code: ")[a-z-]+/g) ?? []);
  const manual = readFileSync("docs/reference/messages.md", "utf8");
  expect(errors.length).toBeGreaterThan(15);
  expect(warnings.length).toBeGreaterThan(15);
  expect([...errors, ...warnings].filter((code) => !manual.includes(`\`${code}\``))).toEqual([]);
  const typed = readFileSync("packages/core/src/support/warning-codes.ts", "utf8");
  expect(warnings.filter((code) => !typed.includes(`"${code}"`))).toEqual([]);
});
