import type { PromiseOptions } from "@tcsurv/calibration";
import type { Warning } from "@tcsurv/core";
import { hazardWords } from "@tcsurv/report/internal";

/** A verdict must not seem to bear out what the promise says of dropouts. */
export function dropoutsAlike({ dropoutHazard = 1 }: PromiseOptions): Warning[] {
  if (dropoutHazard === 1) return [];
  const message = `The promise allows those who drop out ${hazardWords(dropoutHazard)} of those who stay. No file shows how they fared, so coverage here is estimated as if they fared alike, and should lie well above the promise.`;
  return [{ code: "dropouts-alike", message }];
}
