import { execFileSync } from "node:child_process";
import {
  copyFileSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  writeFileSync,
} from "node:fs";
import { basename, join, resolve } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { temporaryFolder } from "../support/files.ts";

const outside = temporaryFolder();
const packages = readdirSync("packages");
const tarballs = {};
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });

beforeAll(() => {
  for (const { name, filename } of JSON.parse(
    run(".", "npm", "pack", "--workspaces", "--json", "--pack-destination", outside),
  )) {
    tarballs[name] = join(outside, filename);
  }
});

/** A package and those of ours that it needs, which are not in the registry. */
function closureOf(name) {
  const { dependencies } = JSON.parse(
    readFileSync(`packages/${name.replace("@tcsurv/", "")}/package.json`, "utf8"),
  );
  return [
    ...new Set([
      name,
      ...Object.keys(dependencies)
        .filter((other) => other in tarballs)
        .flatMap(closureOf),
    ]),
  ];
}

function projectWith(name, specs) {
  const folder = join(outside, name);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  run(folder, "npm", "install", "--prefer-offline", "--no-audit", ...specs);
  return folder;
}

function repositoryOfWorkingTree() {
  const folder = join(outside, "repository");
  cpSync(".", folder, {
    recursive: true,
    filter: (path) => !["node_modules", "dist", "out", ".git", ".turbo"].includes(basename(path)),
  });
  run(
    folder,
    "sh",
    "-c",
    "git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm test",
  );
  return folder;
}

const installed = (name) =>
  projectWith(
    name,
    closureOf(name === "tcsurv" ? name : `@tcsurv/${name}`).map((other) => tarballs[other]),
  );
const evaluated = (folder, source) => run(folder, "node", "--input-type=module", "-e", source).trim();
const readmeExample = (name) =>
  /```js\n(.*?)```/s.exec(readFileSync(`packages/${name}/README.md`, "utf8"))[1];

test.each(packages)("%s passes publint and attw, and carries its licence and README", (name) => {
  const tarball = tarballs[name] ?? tarballs[`@tcsurv/${name}`];
  run(".", "node_modules/.bin/publint", "run", tarball, "--strict");
  run(".", "node_modules/.bin/attw", tarball, "--profile", "esm-only");
  expect(run(".", "tar", "tzf", tarball).split("\n")).toEqual(
    expect.arrayContaining(["package/LICENSE", "package/README.md"]),
  );
});

test("@tcsurv/cox alone fits a model", () => {
  const folder = installed("cox");
  expect(readdirSync(join(folder, "node_modules/@tcsurv"))).toEqual(["core", "cox"]);
  expect(evaluated(folder, readmeExample("cox"))).toContain("1.676857");
});

test("@tcsurv/describe alone describes a study", () => {
  const folder = installed("describe");
  expect(readdirSync(join(folder, "node_modules/@tcsurv"))).toEqual([
    "aft",
    "core",
    "cox",
    "dataset",
    "describe",
  ]);
  expect(evaluated(folder, readmeExample("describe"))).toMatch(/^5 cases: 3 had the event.* 25$/);
});

test("@tcsurv/calibration alone calibrates curves written by hand", () => {
  const folder = installed("calibration");
  expect(readdirSync(join(folder, "node_modules/@tcsurv"))).toEqual(["calibration", "core"]);
  expect(evaluated(folder, readmeExample("calibration"))).toBe("5");
});

test.each([
  ["its tarballs", () => installed("tcsurv")],
  ["git", () => projectWith("git", [`tcsurv@git+file://${repositoryOfWorkingTree()}`])],
])(
  "tcsurv from %s works as a command and as an import, with threads and types and without TensorFlow",
  (_, install) => {
    const folder = install();
    copyFileSync("examples/rotterdam.csv", join(folder, "rotterdam.csv"));
    const command =
      "fit rotterdam.csv --time days --event relapsed --out model.json --where year=1990 --threads 2 --report report.html";
    expect(existsSync(join(folder, "node_modules/@tensorflow"))).toBe(false);
    expect(run(folder, "node_modules/.bin/tcsurv", ...command.split(" "))).toContain("With 95% confidence");

    const source = `import { fit, neural, readTable } from "tcsurv";
    import { setting } from "tcsurv/studies";
    const options = { time: "days", event: "relapsed", survival: neural(), censoring: neural(), threads: 2 };
    await fit(await readTable("rotterdam.csv"), options).catch((error) => console.log(error.code, setting(5).features));`;
    expect(evaluated(folder, source)).toBe("missing-dependency 10");
    writeFileSync(join(folder, "check.ts"), source);
    run(
      folder,
      resolve("node_modules/.bin/tsc"),
      ..."check.ts --noEmit --strict --module nodenext --target es2023".split(" "),
    );
  },
);
