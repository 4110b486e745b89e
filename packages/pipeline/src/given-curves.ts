import { forCensoring, type Screener, screened } from "@tcsurv/core";
import { selectColumns } from "@tcsurv/core/data";
import { range } from "@tcsurv/core/numerics";
import { type CaseData, fixedScreener, givenCurves, isLearner } from "@tcsurv/core/support";
import type { Library } from "@tcsurv/stacking";
import { defaultLibrary } from "./default-library.ts";

/** A curve's values are nearly collinear, and so many tell G all that the outside model knows of a row. */
const pointsForCensoring = 2;

/** The learners for rows whose last features, but for any entry, are their survival at `times`. */
export function librariesForGivenCurves(
  data: CaseData,
  times: readonly number[],
  censoring: Library | undefined,
): { survival: Library; censoring: Library } {
  const { columns } = data.features;
  const end = columns - Number(data.exitTime !== undefined);
  const first = end - times.length;
  const points = Array.from(
    range(pointsForCensoring),
    (k) => first + Math.floor(((k + 0.5) * times.length) / pointsForCensoring),
  );
  const kept = [...range(columns)].filter((j) => j < first || j >= end || points.includes(j));
  const screener: Screener = fixedScreener({ name: "thinning the curves", kept });
  const library =
    censoring ??
    defaultLibrary(forCensoring({ ...data, features: selectColumns(data.features, kept) }), "censoring");
  return {
    survival: givenCurves({ times }),
    // Anything else is for the stack to refuse.
    censoring: [library]
      .flat()
      .map((learner) => (isLearner(learner) ? screened(learner, screener) : learner)),
  };
}
