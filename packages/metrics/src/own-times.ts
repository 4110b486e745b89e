import type { Features, Model, SurvivalData } from "@tcsurv/core";
import type { Curves } from "@tcsurv/core/contracts";
import { sliceFeatures } from "@tcsurv/core/data";
import { curvesOf, justBefore } from "@tcsurv/core/support";

/** Each row's curve at its own time, and just before. */
export interface OwnValues {
  readonly at: Float64Array;
  readonly before: Float64Array;
}

/** Each block asks for all its rows' own times, so blocks stay small. */
const blockRows = 128;

export function atOwnTimes(data: SurvivalData, model: Model): OwnValues {
  return atOwnTimesOf(data, new Float64Array(0), (features, times) => curvesOf(model, features, times));
}

/** `curvesFor` is asked for a block of rows, from `start`, at `times` and then at their own. Each row is read once. */
export function atOwnTimesOf(
  data: SurvivalData,
  times: Float64Array,
  curvesFor: (features: Features, times: Float64Array, start: number) => Curves,
): OwnValues {
  const at = new Float64Array(data.time.length);
  const before = new Float64Array(data.time.length);
  for (let start = 0; start < data.time.length; start += blockRows) {
    const own = data.time.subarray(start, start + blockRows);
    const features = sliceFeatures(data.features, start, blockRows);
    const curves = curvesFor(features, Float64Array.of(...times, ...own, ...own.map(justBefore)), start);
    own.forEach((y, i) => {
      const curve = curves(i);
      at[start + i] = curve(times.length + i);
      before[start + i] = y > 0 ? curve(times.length + own.length + i) : 1;
    });
  }
  return { at, before };
}
