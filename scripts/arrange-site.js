// A TypeDoc plugin that names and groups what `npm run reference` shows.
import { readdirSync, readFileSync } from "node:fs";
import { Converter } from "typedoc";

const pagesIn = (folder) => readdirSync(folder).map((name) => `${folder}/${name}`);

export const manual = {
  Guides: pagesIn("docs/guides"),
  Reference: pagesIn("docs/reference"),
  Internals: pagesIn("docs/internals"),
  About: ["CHANGELOG.md", "examples/README.md", "test/fixtures/README.md"],
};

/** By its heading and its folder. Front matter would do the same, but GitHub shows it. */
function nameAndGroup(page) {
  const path = `${page.name}.md`;
  page.frontmatter.group = Object.keys(manual).find((group) => manual[group].includes(path));
  page.name = /^# (.*)/.exec(readFileSync(path, "utf8"))[1];
}

function nameAsImported(module) {
  const path = module.name.replace("/src", "");
  module.name = path.startsWith("tcsurv") ? path : `@tcsurv/${path}`;
}

export function load({ converter }) {
  converter.on(Converter.EVENT_CREATE_DOCUMENT, (_, page) => nameAndGroup(page));
  converter.on(Converter.EVENT_RESOLVE_BEGIN, ({ project }) => project.children.forEach(nameAsImported));
}
