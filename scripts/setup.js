// Makes a fresh clone ready: installs if the lockfile is newer than the install, then builds.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) =>
  execSync(command, {
    stdio: ["ignore", process.stderr, process.stderr],
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1" },
  });

if (modified("node_modules/.package-lock.json") < modified("package-lock.json")) run("npm ci --include=dev");
run("npm run --silent build");
