export { readTable } from "./files.ts";
