import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const packages = fileURLToPath(new URL("packages", import.meta.url));

export default defineConfig({
  // Tests import the sources; only those of the command line and the worker pool run the build.
  resolve: {
    alias: [
      { find: /^@tcsurv\/(\w+)\/([\w-]+)$/, replacement: `${packages}/$1/src/$2.ts` },
      { find: /^@tcsurv\/(\w+)$/, replacement: `${packages}/$1/src/index.ts` },
      { find: /^tcsurv$/, replacement: `${packages}/tcsurv/src/index.ts` },
    ],
  },
  test: {
    // `npm test` runs the first. The others need Chromium or the registry.
    projects: [
      { extends: true, test: { name: "node", include: ["packages/*/test/**/*.test.ts", "test/*.test.ts"] } },
      { extends: true, test: { name: "browser", include: ["test/browser/*.test.ts"] } },
      { extends: true, test: { name: "release", include: ["test/release/*.test.ts"], testTimeout: 400_000 } },
    ],
    maxWorkers: "100%",
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
