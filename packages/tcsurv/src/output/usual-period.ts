import type { FitSummary } from "@tcsurv/report";
import { ahead } from "@tcsurv/report/internal";

/** A round period to offer for a forecast. */
export const usualPeriod = (summary: FitSummary): number =>
  Number((ahead(summary)[50] || summary.followUp / 10).toPrecision(1));
