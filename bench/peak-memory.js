// Loaded before a command, to say how much memory it took.
import { writeSync } from "node:fs";

process.on("exit", () => writeSync(2, `\npeak ${process.resourceUsage().maxRSS / 1024}\n`));
