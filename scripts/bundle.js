// Installing from git installs the root package, and not its workspaces. So `prepare` bundles them all into dist/.
import { build } from "tsdown";

await build({
  config: false,
  entry: ["index", "browser", "studies", "metrics", "cli", "tcsurv-worker"].map(
    (name) => `packages/tcsurv/src/${name}.ts`,
  ),
  platform: "neutral",
  deps: { neverBundle: [/^node:/] },
  dts: { oxc: true },
  copy: [{ from: "scripts/tcsurv.js", to: "dist" }],
  logLevel: "warn",
});
