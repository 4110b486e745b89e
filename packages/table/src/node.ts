export { readTable } from "./read/files.ts";
