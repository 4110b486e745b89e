#!/usr/bin/env node
import { existsSync } from "node:fs";

// In a checkout, the command is always that of the current source.
const [source, build] = ["../src", "../../../scripts/build.js"].map((path) => new URL(path, import.meta.url));
if (existsSync(source) && existsSync(build)) await import(build);

const { main } = await import("../dist/cli.js");
process.exitCode = await main(process.argv.slice(2));
