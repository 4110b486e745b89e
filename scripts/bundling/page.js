// Makes packages/page/app into one HTML file, which the package imports as text.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { alias, licencesOf } from "./third-party.js";

const pathOf = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const read = (name) => readFileSync(pathOf(`packages/page/app/${name}`), "utf8");

async function scriptOf(name) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: pathOf("."),
    entryPoints: [`packages/page/app/${name}`],
    alias,
    external: ["@tensorflow/*"],
    // Otherwise a module that is imported both lazily and through `export *` can be left uninitialised.
    ignoreAnnotations: true,
    loader: { ".csv": "text" },
    ...{ bundle: true, minify: true, legalComments: "none", metafile: true, write: false },
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  return { code: outputFiles[0].text, modules: Object.keys(inputs).map(pathOf) };
}

async function pageHtml() {
  const [main, worker] = await Promise.all(["main.ts", "worker.ts"].map(scriptOf));
  const parts = {
    hash: createHash("sha256").update(main.code).digest("base64"),
    style: `<style>${read("style.css")}</style>`,
    licences: licencesOf([...main.modules, ...worker.modules])
      .replaceAll("&", "&amp;")
      .replaceAll("<", "&lt;"),
    scripts: `<script type="application/json" id="engine">${JSON.stringify(worker.code).replaceAll("<", "\\u003c")}</script><script>${main.code}</script>`,
  };
  return read("index.html").replace(/<!-- (\w+) -->|%(hash)%/g, (_, name, other) => parts[name ?? other]);
}

export const inlinedPage = {
  name: "inlined-page",
  resolveId: { order: "pre", filter: { id: /^virtual:page$/ }, handler: () => "\0page.js" },
  load: {
    filter: { id: /^\0page\.js$/ },
    handler: async () => `export default ${JSON.stringify(await pageHtml())};`,
  },
};
