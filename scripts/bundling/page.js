// Makes packages/page/app into two HTML files, the page and the calculator, which the package imports as text.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { alias, licencesOf } from "./third-party.js";

const pathOf = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const inApp = (name) => pathOf(`packages/page/app/${name}`);

async function scriptOf(name, options) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: pathOf("."),
    entryPoints: [inApp(name)],
    alias,
    external: ["@tensorflow/*"],
    loader: { ".csv": "text" },
    bundle: true,
    minify: true,
    legalComments: "none",
    metafile: true,
    write: false,
    ...options,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  return { code: outputFiles[0].text, modules: Object.keys(inputs).map(pathOf) };
}

/** Only the `main` script may run in the document. The `slots` are JSON, by their ids. */
function htmlOf(template, main, modules, slots) {
  const data = Object.entries(slots).map(
    ([id, json]) => `<script type="application/json" id="${id}">${json.replaceAll("<", "\\u003c")}</script>`,
  );
  const parts = {
    hash: createHash("sha256").update(main.code).digest("base64"),
    style: `<style>${readFileSync(inApp("style.css"), "utf8")}</style>`,
    licences: licencesOf(modules).replaceAll("&", "&amp;").replaceAll("<", "&lt;"),
    scripts: `${data.join("")}<script>${main.code}</script>`,
  };
  return readFileSync(inApp(template), "utf8").replace(
    /<!-- (\w+) -->|%(hash)%/g,
    (_, name, other) => parts[name ?? other],
  );
}

const documents = {
  async page() {
    const main = await scriptOf("page.tsx");
    // Otherwise a module that is imported both lazily and through `export *` can be left uninitialised.
    const worker = await scriptOf("worker/worker.ts", { ignoreAnnotations: true });
    const slots = { engine: JSON.stringify(worker.code), calculator: "" };
    return htmlOf("page.html", main, [...main.modules, ...worker.modules], slots);
  },
  async calculator() {
    const main = await scriptOf("calculator.tsx", {
      alias: { ...alias, linkedom: inApp("case/own-document.ts") },
    });
    return htmlOf("calculator.html", main, main.modules, { model: "" });
  },
};

export const inlinedPage = {
  name: "inlined-page",
  resolveId: {
    order: "pre",
    filter: { id: /^virtual:(page|calculator)$/ },
    handler: (id) => `\0${id.replace("virtual:", "")}.js`,
  },
  load: {
    filter: { id: /^\0(page|calculator)\.js$/ },
    handler: async (id) => `export default ${JSON.stringify(await documents[id.slice(1, -3)]())};`,
  },
};
