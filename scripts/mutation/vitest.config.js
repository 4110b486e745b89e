import { resolve } from "node:path";

// The two packages run from their source, where the mutants are. All others run from their builds.
export default {
  resolve: {
    alias: [
      { find: /^@tcsurv\/(calibration|pipeline)$/, replacement: resolve("packages/$1/src/index.ts") },
      { find: /^@tcsurv\/(calibration|pipeline)\/(\w+)$/, replacement: resolve("packages/$1/src/$2.ts") },
    ],
  },
  test: {
    root: resolve("."),
    include: ["packages/{calibration,pipeline}/test/*.test.ts"],
    server: { deps: { external: [/\/packages\/\w+\/dist\//] } },
    setupFiles: ["test/support/setup.ts"],
    isolate: false,
    testTimeout: 60_000,
  },
};
