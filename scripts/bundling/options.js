import { inlinedPage } from "./page.js";
import { alias, bundledLicences } from "./third-party.js";

/** What the packages' builds and the root's bundle share. A package's devDependencies are taken in. */
export const bundling = {
  alias,
  platform: "neutral",
  deps: { neverBundle: [/^node:/], onlyBundle: false },
  plugins: [bundledLicences, inlinedPage],
  // The neutral platform reads no main file by itself, and stdlib's own choice for Node needs require().
  inputOptions: {
    checks: { pluginTimings: false },
    resolve: { mainFields: ["browser", "module", "main"], aliasFields: [["browser"]] },
  },
  outputOptions: {
    comments: { legal: false },
    // Apart, so that an application that only predicts leaves out the quantiles and the table of roles, which are large.
    codeSplitting: {
      groups: ["normal", "distributions", "roles"].map((name) => ({
        name,
        test: new RegExp(`(numerics|outcome).${name}\\.ts$`),
      })),
    },
  },
};
