import { defineConfig } from "vitest/config";

const testsNamed = (name) => [`packages/*/test/${name}.test.ts`, `test/${name}.test.ts`];

export default defineConfig({
  test: {
    // `npm test` runs the first. The second holds the simulations and the large data, and the others need Chromium or the registry.
    projects: [
      { extends: true, test: { name: "node", include: testsNamed("*"), exclude: testsNamed("*.slow") } },
      { extends: true, test: { name: "slow", include: testsNamed("*.slow") } },
      { extends: true, test: { name: "browser", include: ["test/browser/*.test.ts"] } },
      { extends: true, test: { name: "release", include: ["test/release/*.test.ts"], testTimeout: 400_000 } },
    ],
    // Tests run the build, which this brings up to date. Hot loops are several times slower in Vitest's own modules.
    globalSetup: ["test/support/build.js"],
    server: { deps: { external: [/\/packages\/\w+\/dist\//] } },
    maxWorkers: "100%",
    // So that each file need not load and compile the packages again.
    isolate: false,
    setupFiles: ["test/support/setup.ts"],
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
