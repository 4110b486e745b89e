// Compiles each package's kernel/*.ts, which is AssemblyScript, into src/*.wasm.ts. Those are committed, so that only
// someone who changes a kernel needs the compiler.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";

const kernels = {
  "boosting/kernel/update.ts": "boosting/src/update.wasm.ts",
  "core/kernel/panel.ts": "core/src/numerics/panel.wasm.ts",
};
const flags = "-O3 --noAssert --runtime stub --enable simd --importMemory --noExportMemory";

mkdirSync("out", { recursive: true });
for (const [source, target] of Object.entries(kernels)) {
  const compile = [
    "--yes",
    "--package=assemblyscript@0.28",
    "asc",
    `packages/${source}`,
    "-o",
    "out/kernel.wasm",
  ];
  execFileSync("npx", [...compile, ...flags.split(" ")], { stdio: "inherit" });
  const module = readFileSync("out/kernel.wasm", "base64");
  writeFileSync(
    `packages/${target}`,
    `// Written by scripts/kernels.js from ${source.split("/").slice(1).join("/")}. Do not edit.\nexport const compiled: string =\n  "${module}";\n`,
  );
}
