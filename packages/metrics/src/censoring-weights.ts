import { forCensoring, type SurvivalData } from "@tcsurv/core";
import { stepReader } from "@tcsurv/core/contracts";
import { checkData, justBefore, productLimit } from "@tcsurv/core/support";

/** Inverse probabilities of censoring, from the rows' own Kaplan–Meier curve of G. */
export interface CensoringWeights {
  /** 1 / G(Y−). Always finite for a row with weight, since the row itself was still observed. */
  readonly own: Float64Array;
  /** Each row's weight as a witness of the state at `time`, or null if G has reached 0 and no survivor can be seen. */
  at(time: number): Float64Array | null;
}

export function censoringWeights(data: SurvivalData): CensoringWeights {
  checkData(data);
  const curve = productLimit(forCensoring({ ...data, censoringTime: undefined }));
  const before = data.time.map((y) => (y > 0 ? justBefore(y) : -1));
  const own = stepReader(curve, 1, before).map((chance) => (chance > 0 ? 1 / chance : 0));
  return {
    own,
    at(time) {
      const [chance] = stepReader(curve, 1, Float64Array.of(time));
      if (chance === 0) return null;
      return data.weights.map(
        (weight, row) => weight * (data.time[row] > time ? 1 / chance : data.event[row] * own[row]),
      );
    },
  };
}
