// Shared with tcsurv's command line. Not a stable interface.
import calculator from "virtual:calculator";
import { withJson } from "./slots.ts";

/** A calculator for one saved model, as one HTML file. */
export const calculatorHtml = (model: object): string => withJson(calculator, "model", model);
