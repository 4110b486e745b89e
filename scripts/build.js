// Builds the packages, unless they were last built from exactly these sources.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const stamp = join(root, "node_modules/.cache/tcsurv-built");
const folders = readdirSync(join(root, "packages")).map((name) => join(root, "packages", name));

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((file) => /\.(tsx?|js|html|css)$/.test(file))
    .map((file) => join(folder, file));
const sources = folders.flatMap((folder) => [join(folder, "package.json"), ...filesIn(join(folder, "src"))]);
const others = ["packages/page/app", "scripts/bundling"].flatMap((path) => filesIn(join(root, path)));
const digest = [...sources, ...others, join(root, "tsdown.config.js")]
  .sort()
  .reduce((hash, file) => hash.update(readFileSync(file)), createHash("sha1"))
  .digest("hex");

const isBuilt = [stamp, ...folders.map((folder) => join(folder, "dist"))].every(existsSync);
if (!isBuilt || readFileSync(stamp, "utf8") !== digest) {
  // The log is shown only on failure, since the command that asked for the build may be part of a pipeline.
  const { execSync } = await import("node:child_process");
  try {
    execSync("npx --no-install turbo run build --output-logs=errors-only", {
      cwd: root,
      stdio: ["ignore", "pipe", "pipe"],
      env: { ...process.env, TURBO_TELEMETRY_DISABLED: "1" },
    });
  } catch ({ stdout, stderr }) {
    console.error(`${stdout}${stderr}The build failed.`);
    process.exit(1);
  }
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, digest);
}
