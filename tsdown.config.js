import { existsSync } from "node:fs";
import { defineConfig } from "tsdown";

// One configuration for every package: it is run from the package's own folder.
const entryPoints = [
  "index",
  "internal",
  "node",
  "node-internal",
  "browser",
  "studies",
  "metrics",
  "cli",
  "worker",
];

export default defineConfig({
  cwd: process.cwd(),
  entry: entryPoints.map((name) => `src/${name}.ts`).filter(existsSync),
  platform: "neutral",
  deps: { neverBundle: [/^node:/] },
  dts: { oxc: true },
  hash: false,
  logLevel: "warn",
});
