import { readFileSync } from "node:fs";

/**
 * A plugin that writes the licence and notice of whatever a build takes in from other people's packages. Those are
 * four functions of stdlib, which as dependencies would be hundreds of packages, and most of the time to start.
 */
const bundledLicences = {
  name: "bundled-licences",
  generateBundle(_, bundle) {
    const modules = Object.values(bundle).flatMap((chunk) => chunk.moduleIds ?? []);
    const folders = new Set(
      modules.flatMap((id) => /^.*node_modules[\\/]@stdlib[\\/][^\\/]+/.exec(id) ?? []),
    );
    if (folders.size === 0) return;
    const texts = [...folders]
      .sort()
      .flatMap((folder) => ["NOTICE", "LICENSE"].map((file) => readFileSync(`${folder}/${file}`, "utf8")));
    const heading = "This folder includes code from stdlib (https://stdlib.io), under these terms.";
    this.emitFile({
      type: "asset",
      fileName: "THIRD-PARTY-LICENSES",
      source: [heading, ...new Set(texts)].join("\n\n"),
    });
  },
};

/** One of those functions can log through `debug`, and a library never prints. */
const noLogging = {
  name: "no-logging",
  resolveId: { order: "pre", handler: (id) => (id === "debug" ? "\0debug.cjs" : undefined) },
  load: (id) => (id === "\0debug.cjs" ? "module.exports = () => () => {};" : undefined),
};

/** What the packages' builds and the root's bundle share. */
export const bundling = {
  platform: "neutral",
  deps: { neverBundle: [/^node:/], onlyBundle: [/^@stdlib\//] },
  plugins: [bundledLicences, noLogging],
  // The neutral platform reads no `main` by itself, and stdlib's own choice for Node needs require().
  inputOptions: { resolve: { mainFields: ["browser", "main"], aliasFields: [["browser"]] } },
  outputOptions: { comments: { legal: false } },
};
