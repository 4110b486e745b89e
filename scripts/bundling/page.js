// Makes packages/page/app into two HTML files, the page and the calculator, which the package imports as text.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { alias, licencesOf } from "./third-party.js";

const pathOf = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const inApp = (name) => pathOf(`packages/page/app/${name}`);

/**
 * One file has nothing to load later, so lazy imports become plain ones. Otherwise a module that is imported both lazily
 * and through an index can be left uninitialised.
 */
const eagerImports = {
  name: "eager-imports",
  setup({ onLoad }) {
    onLoad({ filter: /packages[\\/]\w+[\\/]src[\\/].*\.ts$/ }, ({ path }) => {
      const imports = [];
      const code = readFileSync(path, "utf8").replace(/\bimport\(("(?:\.|@tcsurv)[^"]+")\)/g, (_, target) => {
        const name = `eager${imports.length}`;
        imports.push(`import * as ${name} from ${target};`);
        return `Promise.resolve(${name})`;
      });
      return { contents: imports.join("") + code, loader: "ts" };
    });
  },
};

async function scriptOf(name, standIns = {}) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: pathOf("."),
    entryPoints: [inApp(name)],
    alias: { ...alias, ...standIns },
    plugins: [eagerImports],
    external: ["@tensorflow/*"],
    loader: { ".csv": "text" },
    bundle: true,
    minify: true,
    legalComments: "none",
    metafile: true,
    write: false,
  });
  const [{ inputs }] = Object.values(metafile.outputs);
  const used = Object.keys(inputs).filter((path) => inputs[path].bytesInOutput > 0);
  return { code: outputFiles[0].text, modules: used.map(pathOf) };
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
    const worker = await scriptOf("worker/worker.ts");
    const slots = { engine: JSON.stringify(worker.code), calculator: "" };
    return htmlOf("page.html", main, [...main.modules, ...worker.modules], slots);
  },
  async calculator() {
    const main = await scriptOf("calculator.tsx", { linkedom: inApp("case/own-document.ts") });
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
