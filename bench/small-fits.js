// Many small fits in one process, as a simulation makes them. Usage: node bench/small-fits.js CHECKOUT FILE.csv COUNT
import { join } from "node:path";
import { pathToFileURL } from "node:url";

const [checkout, file, count] = process.argv.slice(2);
const { cox, fit, readTable } = await import(pathToFileURL(join(checkout, "packages/tcsurv/dist/index.js")));
const rows = await readTable(file);
for (let seed = 0; seed < Number(count); seed++)
  await fit(rows, { time: "time", event: "event", survival: cox(), censoring: cox(), seed });
