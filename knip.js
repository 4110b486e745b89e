import root from "./package.json" with { type: "json" };

export default {
  ignoreExportsUsedInFile: { interface: true, type: true },
  workspaces: {
    ".": {
      entry: [
        "examples/*.js",
        "bench/*.js",
        "scripts/{tcsurv,make-up-data,mutation/vitest.config}.js",
        "test/**/*.test.ts",
      ],
      project: ["{bench,examples,scripts,test}/**/*.{js,ts}"],
      // The bundle's dependencies, which test/architecture.test.ts checks; then those that are loaded by name, and the page's JSX.
      ignoreDependencies: [...Object.keys(root.dependencies), "turbo", "@tensorflow/.*", "preact"],
    },
    // Its app is built from the other packages' source, and it ships as one file that needs none of them.
    "packages/page": {
      entry: [
        "src/{index,internal}.ts!",
        "app/{page,calculator}.tsx",
        "app/{worker/worker,case/own-document}.ts",
      ],
      project: ["src/**/*.ts!", "app/**/*.{ts,tsx}", "test/**/*.ts"],
      ignoreDependencies: ["@tcsurv/.*", "tcsurv"],
    },
    "packages/*": {
      entry: [
        "src/{index,contracts,data,numerics,support,kit,internal,node,node-internal}.ts!",
        "src/{browser,predict,studies,metrics,cli,worker}.ts!",
        "bin/*.js!",
      ],
      project: ["src/**/*.ts!", "test/**/*.ts"],
      // The build takes these in.
      ignoreDependencies: ["@stdlib/.*", "@observablehq/plot", "linkedom", "ml-random-forest"],
    },
  },
};
