import { readdirSync, readFileSync } from "node:fs";

const entryPoints = readdirSync("packages").flatMap((name) =>
  Object.keys(JSON.parse(readFileSync(`packages/${name}/package.json`, "utf8")).exports)
    .filter((path) => !/internal|support|package.json/.test(path))
    .map((path) => `packages/${name}/src/${path.slice(2) || "index"}.ts`),
);

export default {
  entryPoints,
  name: "tcsurv",
  out: "out/reference",
  readme: "none",
  disableSources: true,
  skipErrorChecking: true,
  treatValidationWarningsAsErrors: true,
  validation: { notDocumented: true, notExported: false },
  packagesRequiringDocumentation: readdirSync("packages").map((name) =>
    name === "tcsurv" ? name : `@tcsurv/${name}`,
  ),
  requiredToBeDocumented: ["Variable", "Function", "Class", "Interface", "TypeAlias"],
};
