import { type Features, type SurvivalData, TcsurvError, type Warning } from "@tcsurv/core";
import { parseOptions } from "@tcsurv/core/contracts";
import { checkData, mergeNearTies, onEntryClock, quoted, withLazy, withPlaces } from "@tcsurv/core/support";
import { gridOf, onOneGrid } from "./curves/grid.ts";
import type { BoundDefinition } from "./kinds/kind.ts";
import { kindOf } from "./kinds/kinds.ts";
import {
  type CalibrateOptions,
  type CaseOptions,
  calibrateEntries,
  casesOf,
  groupsOf,
  newCasesOf,
} from "./options.ts";
import { type Bounds, Predictor } from "./prediction/predictor.ts";
import { entryRangeOf } from "./prediction/rule.ts";
import type { CoverageEstimate } from "./selection/select.ts";
import { type CalibratedThreshold, chooseThresholds } from "./thresholds/choose.ts";

/** The chosen τ with its coverage, and the bounds that it gives. With `groups`, that τ is for all together, and no bound uses it. */
export interface Calibration extends CoverageEstimate, BoundDefinition {
  /** Every candidate τ. */
  readonly table: readonly CoverageEstimate[];
  /** That τ, and then one for each group and each landmark. */
  readonly thresholds: readonly CalibratedThreshold[];

  readonly warnings: readonly Warning[];
  /** One bound for each row of features, whose cases may have an entry, a time survived or a group. */
  lowerBound(features: Features, cases: CaseOptions): Float64Array;
  /** The same for new cases. */
  lowerBound(features: Features): Float64Array;
  /** The bounds, and what set each. */
  predict(features: Features, cases: CaseOptions): Bounds;
  /** The same for new cases. */
  predict(features: Features): Bounds;
}

/**
 * Conformal calibration: chooses the latest bounds that keep the promise on calibration rows, by the TCsurv one-step
 * estimator of coverage, which is doubly robust. If the rows have `entry`, the curves and their `times` count from
 * it, and the curves take it as one more feature, the last.
 */
export async function calibrate(data: SurvivalData, options: CalibrateOptions): Promise<Calibration> {
  const settings = parseOptions("calibrate", calibrateEntries, options);
  const { survival, censoring, competing, heldOut, interval, landmarks } = settings;
  checkData(data, true);
  if (heldOut && !heldOut.competing !== !competing)
    throw new TcsurvError(
      "bad-option",
      "Give a `competing` curve both on its own and in `heldOut`, or in neither.",
    );
  const given = onEntryClock(casesOf(data, settings));
  const grid = gridOf(settings.times, settings.gridSize);
  // Times since entry are differences, whose rounding must not part a row from the step that it is tied with.
  const [time, merged] = data.entry ? mergeNearTies([given.time, grid]) : [given.time, grid];
  const cases = { ...given, time };
  const times = gridOf(merged, Infinity);

  const steps =
    competing?.times &&
    (competing.times.length > 0 ? gridOf(competing.times, Infinity) : times.subarray(0, 1));
  const curves = {
    survival,
    censoring,
    times,
    ...(competing && { competing: { curve: competing.curve, times: steps ?? times } }),
    ...(interval && { interval }),
  };
  const groups = settings.groups && groupsOf(settings.groups, time.length);
  const choosing = { ...settings, groups, kind: kindOf(curves) };
  const { thresholds, coverages } = await (heldOut
    ? chooseThresholds(withPlaces(cases), onOneGrid(heldOut, times), {
        ...choosing,
        refit: { curves, features: cases.features },
      })
    : chooseThresholds(cases, curves, choosing));

  const predictor = new Predictor({
    curves,
    thresholds,
    entries: data.entry && entryRangeOf(data.entry, data.time),
  });
  const calibrated = { entry: data.entry !== undefined, survived: landmarks, groups: groups !== undefined };
  const [{ tau, estimate, plugIn, limit, censoringFloor }] = thresholds;
  const calibration = {
    tau,
    estimate,
    plugIn,
    limit,
    censoringFloor,
    ...curves,
    thresholds,
    warnings: thresholds
      .slice(groups ? 1 : 0)
      .flatMap(({ group, warnings }) =>
        warnings.map((warning) =>
          group === null ? warning : { ...warning, message: `Group ${quoted(group)}: ${warning.message}` },
        ),
      ),
    ...methodsOf(predictor, calibrated, interval),
  };
  return withLazy(calibration, "table", coverages.table.bind(coverages));
}

/** Apart, so that they do not keep the rows alive. */
function methodsOf(
  predictor: Predictor,
  calibrated: Record<keyof CaseOptions, unknown>,
  interval?: boolean,
): Pick<Calibration, "lowerBound" | "predict"> {
  const predict = (features: Features, own: CaseOptions = {}): Bounds => {
    const { lowerBound, upperBound, limitedBy } = predictor.bounds(newCasesOf(features, own, calibrated));
    return { lowerBound, ...(interval && { upperBound }), limitedBy };
  };
  return {
    predict,
    lowerBound: (features: Features, own?: CaseOptions) => predict(features, own).lowerBound,
  };
}
