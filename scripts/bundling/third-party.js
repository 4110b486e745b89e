// What a build takes in from other people's packages. As dependencies they would be hundreds, and slow to load.
import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** The licences and notices of the packages that some modules come from. */
export function licencesOf(modules) {
  const folders = new Set(
    modules.flatMap((id) => /^.*node_modules[\\/](@[^\\/]+[\\/])?[^\\/]+/.exec(id)?.[0] ?? []),
  );
  const holders = new Map();
  for (const folder of [...folders].sort()) {
    const { name, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    const terms = files.map((file) => readFileSync(`${folder}/${file}`, "utf8")).join("\n") || license;
    holders.set(terms, [...(holders.get(terms) ?? []), name]);
  }
  return Array.from(holders, ([terms, names]) => `## ${names.join(", ")}\n\n${terms}`).join("\n\n");
}

export const bundledLicences = {
  name: "bundled-licences",
  generateBundle(_, bundle) {
    const terms = licencesOf(Object.values(bundle).flatMap((chunk) => chunk.moduleIds ?? []));
    const source = `This folder includes code from other packages, under these terms.\n\n${terms}`;
    if (terms) this.emitFile({ type: "asset", fileName: "THIRD-PARTY-LICENSES", source });
  },
};

/** A library never prints, as stdlib can through `debug`. The other two serve features that are not used. */
export const alias = Object.fromEntries(
  ["debug", "crypto", "canvas"].map((name) => [
    name,
    fileURLToPath(new URL("stand-in.cjs", import.meta.url)),
  ]),
);
