import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { defineConfig } from "tsdown";
import { bundling } from "./scripts/bundling/options.js";

// One configuration for every package: it is run from the package's own folder.
const { exports, bin } = JSON.parse(readFileSync("package.json", "utf8"));
const entryPoints = Object.keys(exports)
  .filter((path) => path !== "./package.json")
  .map((path) => (path === "." ? "index" : basename(path)));

export default defineConfig({
  cwd: process.cwd(),
  entry: [...entryPoints, ...(bin ? ["cli", "tcsurv-worker"] : [])].map((name) => `src/${name}.ts`),
  ...bundling,
  dts: { oxc: true },
  hash: false,
  logLevel: "warn",
});
