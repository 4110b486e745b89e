// Builds the static page into dist/ and serves it on this computer only.
import { fileURLToPath } from "node:url";
import { build, preview } from "vite";

const configFile = fileURLToPath(new URL("vite.config.js", import.meta.url));
await build({ configFile });
const server = await preview({ configFile });
console.log(`Open ${server.resolvedUrls.local[0]}`);
