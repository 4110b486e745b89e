#!/usr/bin/env node
// The root package's command, which is copied beside the bundle. A checkout runs its own packages instead.
import { existsSync } from "node:fs";

const inCheckout = new URL("../packages/tcsurv/bin/tcsurv.js", import.meta.url);
if (existsSync(inCheckout)) await import(inCheckout);
else process.exitCode = await (await import("../dist/cli.js")).main(process.argv.slice(2));
