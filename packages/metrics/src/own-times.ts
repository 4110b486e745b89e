import type { Model, SurvivalData } from "@tcsurv/core";
import { sliceFeatures } from "@tcsurv/core/data";
import { curvesOf, justBefore } from "@tcsurv/core/support";

/** Each row's curve at its own time, and just before. */
export interface OwnValues {
  readonly at: Float64Array;
  readonly before: Float64Array;
}

/** Each block asks for all its rows' own times, so blocks stay small. */
const blockRows = 128;

/** `visit` is lent each row's curve at `times` on the way, so that it need not be computed again. */
export function atOwnTimes(
  data: SurvivalData,
  model: Model,
  times: Float64Array = new Float64Array(0),
  visit?: (row: number, curve: (step: number) => number) => void,
): OwnValues {
  const [at, before] = [0, 1].map(() => new Float64Array(data.time.length));
  for (let start = 0; start < data.time.length; start += blockRows) {
    const own = data.time.subarray(start, start + blockRows);
    const features = sliceFeatures(data.features, start, blockRows);
    const curves = curvesOf(model, features, Float64Array.of(...times, ...own, ...own.map(justBefore)));
    own.forEach((y, i) => {
      const curve = curves(i);
      at[start + i] = curve(times.length + i);
      before[start + i] = y > 0 ? curve(times.length + own.length + i) : 1;
      visit?.(start + i, curve);
    });
  }
  return { at, before };
}
