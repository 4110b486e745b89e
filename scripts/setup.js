// Makes a fresh clone ready: installs if the lockfile is newer than the install, then builds.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (modified("node_modules/.package-lock.json") < modified("package-lock.json"))
  execSync("npm ci --include=dev", { stdio: ["ignore", process.stderr, process.stderr] });
await import("./build.js");
