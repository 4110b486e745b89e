import { readdirSync, readFileSync } from "node:fs";
import { Converter } from "typedoc";

const pagesIn = (folder) => readdirSync(folder).map((name) => `${folder}/${name}`);

const manual = {
  Guides: pagesIn("docs/guides"),
  Reference: pagesIn("docs/reference"),
  Internals: pagesIn("docs/internals"),
  About: ["CHANGELOG.md", "examples/README.md", "test/fixtures/README.md"],
};

/** Names each page by its heading and groups it by its folder. Front matter would do the same, but GitHub shows it. */
function arrangeManual({ converter }) {
  converter.on(Converter.EVENT_CREATE_DOCUMENT, (_, page) => {
    const path = `${page.name}.md`;
    page.frontmatter.group = Object.keys(manual).find((group) => manual[group].includes(path));
    page.name = /^# (.*)/.exec(readFileSync(path, "utf8"))[1];
  });
}

const entryPoints = readdirSync("packages").flatMap((name) =>
  Object.keys(JSON.parse(readFileSync(`packages/${name}/package.json`, "utf8")).exports)
    .filter((path) => !/internal|support|package.json/.test(path))
    .map((path) => `packages/${name}/src/${path.slice(2) || "index"}.ts`),
);

/** Names each module as it is imported, and not by its path. */
function nameModules({ converter }) {
  converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => {
    for (const module of project.children) {
      const path = module.name.replace("/src", "");
      module.name = path.startsWith("tcsurv") ? path : `@tcsurv/${path}`;
    }
  });
}

export default {
  entryPoints,
  name: "tcsurv",
  out: "out/reference",
  readme: "README.md",
  projectDocuments: Object.values(manual).flat(),
  plugin: [arrangeManual, nameModules],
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
