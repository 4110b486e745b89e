import { execFile } from "node:child_process";
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { integratedBrierScore } from "@tcsurv/metrics";
import { readTable, toSurvivalData } from "tcsurv";
import { writeFleet, writeSample } from "./data.js";

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
mkdirSync(here("../out/bench"), { recursive: true });

const files = new Map();

export function dataFile(setting, rows, seed = 1, columns = undefined) {
  const path = here(`../out/bench/setting-${setting}-${rows}-${seed}-${columns ?? "own"}.csv`);
  if (!files.has(path)) files.set(path, writeSample(path, setting, rows, seed, columns));
  return path;
}

export const fleetFile = (rows) => writeFleet(here(`../out/bench/fleet-${rows}.csv`), rows, 1);

const times = Array.from({ length: 20 }, (_, j) => (j + 1) / 4);
export const testFile = (setting) => dataFile(setting, 2000, 2);

/** Of curves for the test rows, given row by row. */
async function brierScore(setting, curves) {
  const { data } = toSurvivalData(await readTable(testFile(setting)), { time: "time", event: "event" });
  return integratedBrierScore(data, { curves: () => (row) => (j) => curves[row * times.length + j] }, times);
}

const run = (command, args, seconds) =>
  promisify(execFile)(command, args, { timeout: 1000 * seconds, maxBuffer: 1e9 });

/** The fastest of three runs, or one run if it is long. */
async function fastest(measure, key) {
  const runs = [await measure()];
  while (runs.length < 3 && runs[0].process < 10) runs.push(await measure());
  return runs.reduce((best, other) => (other[key] < best[key] ? other : best));
}

export const timeCap = 180;

const scripts = {
  tcsurv: [process.execPath, "learner.js"],
  R: ["Rscript", "peer.R"],
  Python: ["python3", "peer.py"],
};

/** One fit on setting 6, by us or by a peer. In place of a result it may say why there is none. */
export async function timeLearner(side, learner, rows) {
  const [command, script] = scripts[side];
  const args = [here(script), learner, dataFile(6, rows), testFile(6), times.join()];
  try {
    const result = await fastest(async () => JSON.parse((await run(command, args, timeCap)).stdout), "fit");
    return { ...result, brier: await brierScore(6, result.curves) };
  } catch (error) {
    if (error.killed) return `over ${timeCap} s`;
    if (error.code === "ENOENT" || /no package called|No module named/.test(error.stderr))
      return "not installed";
    throw error;
  }
}

/** A whole Node process, from outside. */
export function timeNode(...args) {
  return fastest(async () => {
    const start = performance.now();
    const watched = ["--import", new URL("peak-memory.js", import.meta.url).href, ...args];
    const { stderr } = await run(process.execPath, watched, 1800);
    return {
      process: (performance.now() - start) / 1000,
      megabytes: Number(/peak (\S+)\s*$/.exec(stderr)[1]),
    };
  }, "process");
}

export const timeCommand = (checkout, ...args) =>
  timeNode(join(checkout, "packages/tcsurv/bin/tcsurv.js"), ...args);
