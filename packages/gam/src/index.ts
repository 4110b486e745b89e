export { type GamOptions, gam } from "./gam.ts";
export { decodeGam, type GamModel, type GamTerm } from "./model.ts";
