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
import { basename, dirname, join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { checkPackage, createPackageFromTarballData } from "@arethetypeswrong/core";
import { buildSync } from "esbuild";
import { publint } from "publint";
import ts from "typescript";
import { build } from "vite";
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

const projects = {};
function installed(name) {
  projects[name] ??= projectWith(
    name,
    closureOf(name === "tcsurv" ? name : `@tcsurv/${name}`).map((other) => tarballs[other]),
  );
  return projects[name];
}
const evaluated = (folder, source) => run(folder, "node", "--input-type=module", "-e", source).trim();
const checkTypes = (folder, file) =>
  run(
    folder,
    resolve("node_modules/.bin/tsc"),
    file,
    ..."--noEmit --strict --module nodenext --target es2023".split(" "),
  );
const readmeExample = (name) =>
  /```js\n(.*?)```/s.exec(readFileSync(`packages/${name}/README.md`, "utf8"))[1];

test.each(packages)("%s passes publint and attw, and carries its licence and README", async (name) => {
  const tarball = tarballs[name] ?? tarballs[`@tcsurv/${name}`];
  const bytes = new Uint8Array(readFileSync(tarball));
  const { messages } = await publint({ pack: { tarball: bytes.buffer }, level: "warning" });
  const { problems } = await checkPackage(createPackageFromTarballData(bytes));
  // The packages are ES modules only.
  const isForCommonJs = ({ resolutionKind }) => ["node10", "node16-cjs"].includes(resolutionKind);
  expect(messages).toEqual([]);
  expect(problems.filter((problem) => !isForCommonJs(problem))).toEqual([]);
  expect(run(".", "tar", "tzf", tarball).split("\n")).toEqual(
    expect.arrayContaining(["package/LICENSE", "package/README.md"]),
  );
});

test.each(packages)("%s is published for everyone, and is built before it is packed", (name) => {
  const { publishConfig, scripts } = JSON.parse(readFileSync(`packages/${name}/package.json`, "utf8"));
  expect(publishConfig).toEqual({ access: "public" });
  expect(scripts.prepack).toContain("scripts/build.js");
});

test("tcsurv ships the manual, whose links stay within it, and its README needs no other file", () => {
  const folder = installed("tcsurv");
  const manual = join(folder, "node_modules/tcsurv/docs");
  expect(readdirSync(manual)).toEqual(readdirSync("docs"));
  expect(readFileSync(join(manual, "internals/architecture.md"), "utf8")).not.toContain("](../../");
  expect(evaluated(folder, readmeExample("tcsurv"))).toMatch(/\d/);
});

test("a study's types follow your own methods' names, and are otherwise MethodName", () => {
  const folder = installed("tcsurv");
  const source = `import { calibrate, cox } from "tcsurv";
  import { type MethodName, type Study, type StudyMethod, type StudyOptions, simulate, studyPlot } from "tcsurv/studies";
  const methods: MethodName[] = ["tcsurv", "paper"];
  const options: StudyOptions = { setting: 3, methods };
  const plain: Study = await simulate(options);
  export const names: readonly MethodName[] = options.methods ?? plain.cells.map(({ method }) => method);
  export const inferred: MethodName = (await simulate({ setting: 3, methods: ["paper"] })).cells[0].method;
  const open = await simulate({
    setting: 3,
    methods: ["tcsurv", { name: "mine", calibrate: (data, curves) => calibrate(data, curves) }],
    libraries: { one: { survival: cox() } },
    completed: plain.trials,
  });
  export const name: MethodName | "mine" = open.cells[0].method;
  declare const named: StudyMethod;
  await studyPlot(await simulate({ setting: 3, methods: [named] }), "share");
  // @ts-expect-error
  await simulate({ setting: 3, methods: ["tcsurf"] });`;
  writeFileSync(join(folder, "study.ts"), source);
  checkTypes(folder, "study.ts");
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
  expect(evaluated(folder, readmeExample("describe"))).toMatch(/^5 cases: 3 failed.* 25$/);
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
    checkTypes(folder, "check.ts");
  },
);

test("an install is under 80 packages and 20 MB", () => {
  const folder = installed("tcsurv");
  expect(run(folder, "npm", "ls", "--all", "--parseable").trim().split("\n").length).toBeLessThan(80);
  expect(Number.parseInt(run(folder, "du", "-sk", "node_modules"), 10)).toBeLessThan(20_000);
});

const bundlers = {
  esbuild: (entry, outfile) =>
    buildSync({ entryPoints: [entry], outfile, bundle: true, minify: true, format: "esm" }),
  Vite: (input, outfile) =>
    build({
      root: dirname(input),
      configFile: false,
      logLevel: "error",
      build: {
        outDir: dirname(outfile),
        modulePreload: false,
        rolldownOptions: { input, output: { entryFileNames: basename(outfile), codeSplitting: false } },
      },
    }),
};

test.each(Object.keys(bundlers))(
  "%s bundles tcsurv/browser, and tcsurv/predict in under 50 KB",
  async (name) => {
    const folder = installed("tcsurv");
    const bundled = async (part, source) => {
      const entry = join(folder, `${part}.js`);
      const outfile = join(folder, name, part, "bundle.js");
      writeFileSync(entry, source);
      await bundlers[name](entry, outfile);
      return [gzipSync(readFileSync(outfile)).length, run(folder, "node", outfile).trim().split("\n")];
    };
    const [, [saved, bound, headline]] = await bundled(
      "browser",
      `import { cox, fit, forecastReport, piecewise, randomForestRegressor } from "tcsurv/browser";
    const rows = Array.from({ length: 90 }, (_, i) => ({ x: i % 7, t: 1 + ((i * 37) % 50), e: Number(i % 3 > 0) }));
    const survival = [cox(), piecewise({ regressor: randomForestRegressor({ trees: 2 }) })];
    const model = await fit(rows, { time: "t", event: "e", survival, censoring: cox(), folds: 2 });
    const report = await forecastReport(model.forecast(rows, { within: [5] }));
    console.log([JSON.stringify(model), model.lowerBound([{ x: 3 }]), /<h1>(.*?)</.exec(report)[1]].join("\\n"));`,
    );
    expect(Number(bound)).toBeGreaterThan(0);
    expect(headline).toContain("Of the 30 cases at risk");
    writeFileSync(join(folder, "saved.json"), saved);
    const [bytes, printed] = await bundled(
      "predict",
      `import { loadModel } from "tcsurv/predict";
    console.log(String(loadModel(globalThis.process.getBuiltinModule("fs").readFileSync("saved.json", "utf8")).lowerBound([{ x: 3 }])));`,
    );
    expect(printed).toEqual([bound]);
    expect(bytes).toBeLessThan(50_000);
  },
);

test("with typed rows, an editor offers columns and warning codes, and any text still compiles", () => {
  const file = join(installed("tcsurv"), "typed.ts");
  const source = `import { type FitOptions, fit, type Rows } from "tcsurv";
  interface Patient { days: number; died: boolean; age: number }
  declare const patients: Patient[], loose: Rows, options: FitOptions, name: string;
  const model = await fit(patients, { time: "§", event: name, features: ["§"] });
  await fit(loose, options);
  export const errors: (number | undefined)[] = model.coefficients().map(({ standardError }) => standardError);
  model.warnings.some(({ code }) => code === "§");`;
  const service = ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getScriptFileNames: () => [file],
    getScriptVersion: () => "1",
    getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(path === file ? source : ts.sys.readFile(path)),
    getCompilationSettings: () => ({
      strict: true,
      module: ts.ModuleKind.NodeNext,
      target: ts.ScriptTarget.ES2023,
      types: [],
    }),
    getDefaultLibFileName: ts.getDefaultLibFilePath,
  });
  const [time, features, codes] = Array.from(source.matchAll(/§/g), ({ index }) =>
    service
      .getCompletionsAtPosition(file, index, {})
      .entries.map(({ name }) => name)
      .sort(),
  );
  expect([time, features]).toEqual([0, 1].map(() => ["age", "days", "died"]));
  expect(codes).toEqual(expect.arrayContaining(["leak", "rare-event"]));
  expect(service.getSemanticDiagnostics(file)).toEqual([]);
});
