// Installing from git installs the root package, and not its workspaces. So `prepare` bundles them all into dist/.
import { build } from "tsdown";
import { bundling } from "./bundling/options.js";

await build({
  config: false,
  entry: ["index", "browser", "studies", "metrics", "internal", "predict", "cli", "tcsurv-worker"].map(
    (name) => `packages/tcsurv/src/${name}.ts`,
  ),
  ...bundling,
  dts: { oxc: true },
  copy: [{ from: "scripts/tcsurv.js", to: "dist" }],
  logLevel: "warn",
});
