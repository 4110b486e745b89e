// Compares each package's public types with the reports in api/. With --update, rewrites the reports.
import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { CompilerState, Extractor, ExtractorConfig } from "@microsoft/api-extractor";

const entries = readdirSync("packages").flatMap((name) => {
  const { exports } = JSON.parse(readFileSync(`packages/${name}/package.json`, "utf8"));
  const stable = Object.keys(exports).filter((path) => !/internal|support|package.json/.test(path));
  return stable.map((path) => ({ name, entry: path.slice(2) }));
});

const configs = entries.map(({ name, entry }) => {
  const types = resolve(`packages/${name}/dist/${entry || "index"}.d.ts`);
  const compilerOptions = {
    strict: true,
    skipLibCheck: true,
    target: "es2023",
    module: "nodenext",
    types: [],
  };
  return ExtractorConfig.prepare({
    packageJsonFullPath: resolve(`packages/${name}/package.json`),
    configObject: {
      projectFolder: resolve("."),
      mainEntryPointFilePath: types,
      // What a package re-exports from one that was split off it is still its own promise.
      bundledPackages: { table: ["@tcsurv/dataset"], tcsurv: ["@tcsurv/pipeline"] }[name],
      newlineKind: "lf",
      compiler: { overrideTsconfig: { compilerOptions, files: [types] } },
      apiReport: {
        enabled: true,
        reportFileName: entry ? `${name}-${entry}` : name,
        reportFolder: "api",
        reportTempFolder: "out/api",
        includeForgottenExports: true,
      },
      messages: { compilerMessageReporting: { default: { logLevel: "error" } } },
    },
  });
});

// One compilation serves them all, and is most of the work.
const compilerState = CompilerState.create(configs[0], {
  additionalEntryPoints: configs.map(({ mainEntryPointFilePath }) => mainEntryPointFilePath),
});
for (const config of configs) {
  const { succeeded } = Extractor.invoke(config, {
    compilerState,
    localBuild: process.argv.includes("--update"),
    messageCallback(message) {
      message.handled = !["warning", "error"].includes(message.logLevel);
    },
  });
  if (!succeeded) process.exitCode = 1;
}
if (process.exitCode)
  console.error("The public types changed. If no program breaks, run: npm run api -- --update");
