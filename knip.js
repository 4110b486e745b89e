import root from "./package.json" with { type: "json" };

export default {
  ignoreExportsUsedInFile: { interface: true, type: true },
  workspaces: {
    ".": {
      entry: [
        "examples/*.js",
        "examples/browser/{page.ts,worker.ts,serve.js,vite.config.js}",
        "bench/*.js",
        "scripts/{tcsurv,make-up-data,mutation/vitest.config}.js",
        "test/**/*.test.ts",
      ],
      project: ["{bench,examples,scripts,test}/**/*.{js,ts}"],
      // The bundle's dependencies, which test/architecture.test.ts checks; then those that are loaded by name.
      ignoreDependencies: [
        ...Object.keys(root.dependencies),
        "@arethetypeswrong/cli",
        "turbo",
        "@tensorflow/.*",
      ],
    },
    "packages/*": {
      entry: [
        "src/{index,contracts,data,numerics,support,kit,internal,node,node-internal}.ts!",
        "src/{browser,studies,metrics,cli,worker}.ts!",
        "bin/*.js!",
      ],
      project: ["src/**/*.ts!", "test/**/*.ts"],
      // The build takes these in.
      ignoreDependencies: ["@stdlib/.*"],
    },
  },
};
