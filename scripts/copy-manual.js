// Copies the manual into the tcsurv package, which ships it.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";

const manual = new URL("../docs/", import.meta.url);
const copy = new URL("../packages/tcsurv/docs/", import.meta.url);

rmSync(copy, { recursive: true, force: true });
cpSync(manual, copy, { recursive: true });
for (const name of readdirSync(copy, { recursive: true }).filter((file) => file.endsWith(".md"))) {
  const page = new URL(name, copy);
  // A link out of the manual would lead nowhere in the package.
  const text = readFileSync(page, "utf8").replace(
    /\[([^\]]+)\]\(\.\.\/\.\.\/([^)]+)\)/g,
    "$1 (`$2` in the repository)",
  );
  writeFileSync(page, text);
}
