import { CaseCurves } from "../src/curves/case-curves.ts";

/** From S, G and, if there are competing events, the chance Q that one has happened, each after every step. */
export const curvesFrom = ({ survival, censoring, competing }) =>
  new CaseCurves({
    eventFree: (j) => survival[j],
    censoring: (j) => censoring[j],
    competing: competing && ((from, to) => competing[to] - (competing[from] ?? 0)),
  });
