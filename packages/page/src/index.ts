import calculator from "virtual:calculator";
import page from "virtual:page";
import { withJson } from "./slots.ts";

/** All of tcsurv as one HTML file. It works from a disk or an e-mail, and the data never leaves its tab. */
export const pageHtml: string = withJson(page, "calculator", calculator);
