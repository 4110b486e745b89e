export { defaultLibrary } from "./default-library.ts";
