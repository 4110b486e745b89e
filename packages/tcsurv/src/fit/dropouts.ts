import type { CalibratedThreshold } from "@tcsurv/calibration";
import { coverageUnder } from "@tcsurv/calibration/internal";
import type { FitSummary } from "@tcsurv/report";

/** For new cases: in the group that dropouts would leave lowest, if each has its own promise. Nothing where every bound is 0. */
export function sensitivityIn(
  thresholds: readonly CalibratedThreshold[],
  isAssumed: boolean,
): Pick<FitSummary, "dropouts"> {
  const isGrouped = thresholds.some(({ group }) => group !== null);
  const promised = thresholds
    .flatMap(({ group, tau, dropouts }) =>
      dropouts && tau > 0 && (group !== null) === isGrouped
        ? { ...dropouts, ...(group !== null && { group }) }
        : [],
    )
    .sort((a, b) => coverageUnder(a, 4) - coverageUnder(b, 4));
  const lowest = promised.find(({ coverage, worst }) => worst < coverage[0].estimate) ?? promised.at(0);
  return lowest ? { dropouts: { ...lowest, isAssumed } } : {};
}
