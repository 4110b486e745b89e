import { readdirSync, readFileSync } from "node:fs";
import { manual } from "./scripts/arrange-site.js";

const entryPoints = readdirSync("packages").flatMap((name) =>
  Object.keys(JSON.parse(readFileSync(`packages/${name}/package.json`, "utf8")).exports)
    .filter((path) => !/internal|support|package.json/.test(path))
    .map((path) => `packages/${name}/src/${path.slice(2) || "index"}.ts`),
);

export default {
  entryPoints,
  name: "tcsurv",
  out: "out/reference",
  readme: "README.md",
  headings: { readme: false },
  projectDocuments: Object.values(manual).flat(),
  plugin: ["./scripts/arrange-site.js"],
  groupOrder: [...Object.keys(manual), "*"],
  sort: ["documents-first", "kind", "instance-first", "alphabetical-ignoring-documents"],
  navigation: { includeGroups: true },
  searchInDocuments: true,
  // Names in the API would otherwise crowd out the manual's text.
  searchGroupBoosts: { Guides: 20, Reference: 30, Internals: 15 },
  disableSources: true,
  skipErrorChecking: true,
  treatValidationWarningsAsErrors: true,
  validation: { notDocumented: true, notExported: false },
  packagesRequiringDocumentation: readdirSync("packages").map((name) =>
    name === "tcsurv" ? name : `@tcsurv/${name}`,
  ),
  requiredToBeDocumented: ["Variable", "Function", "Class", "Interface", "TypeAlias"],
};
