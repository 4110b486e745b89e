import { range, sum } from "@tcsurv/core/numerics";
import { counted, listed, lookupModel, selectCases, withAnyEvent, withPlaces } from "@tcsurv/core/support";
import type { Estimate } from "@tcsurv/describe";
import { type CalibrationGroup, calibrationInGroups } from "./calibration.ts";
import { censoringWeights } from "./censoring-weights.ts";
import { calibrationInTheLarge, concordances, weightedScores } from "./horizon-scores.ts";
import { ipcwOf, observedRisk, type Weighting } from "./ipcw.ts";
import { type Figure, noFigure } from "./limits.ts";
import { netBenefitOf } from "./net-benefit.ts";
import { censoredAt, type RiskRows } from "./risk-rows.ts";
import { smoothCalibration } from "./smooth-calibration.ts";

/** How good a model's risk of the event by one time is. A figure or a limit that the rows cannot give is null, and `notes` say why. */
export interface Validation {
  readonly at: number;
  /** The cases that were validated, and their events by that time. */
  readonly rows: number;
  readonly events: number;
  /** Kaplan–Meier's risk, or with competing events Aalen and Johansen's, unless fitted censoring weights were used; and the mean of the model's. */
  readonly observed: Estimate<number | null>;
  readonly expected: number | null;
  /** The concordances rank cases by their risk, and count only the events by that time. */
  readonly harrell: Estimate<number | null>;
  readonly uno: Estimate<number | null>;
  readonly auc: Estimate<number | null>;
  readonly brier: Estimate<number | null>;
  /** The share of the Brier score that the model takes off, against giving every case the observed risk. */
  readonly scaledBrier: Estimate<number | null>;
  readonly observedOverExpected: Estimate<number | null>;
  /** Below 1 the risks are too extreme, and above it too alike. */
  readonly slope: Estimate<number | null>;
  /** The mean, median and 90th percentile of the distance between a case's risk and the smooth curve. */
  readonly ici: number | null;
  readonly e50: number | null;
  readonly e90: number | null;
  /** The observed risk, smoothed, at the distinct percentiles of the model's. */
  readonly curve: readonly (Estimate<number | null> & { readonly predicted: number })[];
  /** The same with no smoothing, and as chances of outlasting the time. */
  readonly calibration: readonly CalibrationGroup[];
  /**
   * At each whole per cent, from 0.01 to 0.99: the gain from acting on the cases with that risk or more, and on all.
   * The first is null if none of those cases was followed far enough.
   */
  readonly netBenefit: readonly {
    readonly threshold: number;
    readonly model: number | null;
    readonly all: number;
  }[];
  readonly notes: readonly string[];
}

/** With fewer events or survivors than this, limits from large samples hold less often than they say. */
const fewOutcomes = 20;

export function emptyValidation(at: number, reason: string): Validation {
  return {
    at,
    rows: 0,
    events: 0,
    observed: noFigure,
    expected: null,
    harrell: noFigure,
    uno: noFigure,
    auc: noFigure,
    brier: noFigure,
    scaledBrier: noFigure,
    observedOverExpected: noFigure,
    slope: noFigure,
    ici: null,
    e50: null,
    e90: null,
    curve: [],
    calibration: [],
    netBenefit: [],
    notes: [reason],
  };
}

/** The panel of McLernon and others. */
export function validationOf(all: RiskRows, at: number, weighting?: Weighting): Validation {
  const given = selectCases(
    all,
    range(all.time.length).filter((row) => all.weights[row] > 0),
  );
  const data = censoredAt(given, at);
  const { time, event, risk, counts } = data;
  const sizes = counts ?? time.map(() => 1);
  const events = sum(sizes.filter((_, row) => event[row]));
  const tallies = { rows: sum(sizes), events };
  const marginal = censoringWeights(withAnyEvent(data)).at(at);
  if (!marginal)
    return {
      ...emptyValidation(
        at,
        "No case was followed that far, so nothing can be validated. Give an earlier `at`.",
      ),
      ...tallies,
    };

  const { ipcw, notes } = ipcwOf(data, at, marginal, weighting);
  const { observed, expected, observedOverExpected } = calibrationInTheLarge(data, ipcw, events);
  const scores = weightedScores(data, ipcw);
  const subdistribution = censoredAt(
    { ...given, time: given.subdistributionTime ?? given.time, competed: undefined },
    at,
  );
  const figures = { ...concordances(subdistribution), ...scores, observedOverExpected };
  const smooth = smoothCalibration(subdistribution, observed.estimate as number, notes);
  const survival = lookupModel(
    Float64Array.of(at),
    risk.map((chance) => 1 - chance),
  );
  const survivors = sum(sizes.filter((_, row) => time[row] > at));
  return {
    at,
    ...tallies,
    observed,
    expected,
    ...figures,
    ...smooth,
    calibration: calibrationInGroups(withPlaces(subdistribution), survival, at),
    netBenefit: netBenefitOf(data, risk, at, observedRisk(data, marginal).estimate),
    notes: [...cautions({ ...figures, slope: smooth.slope }, events, survivors, expected), ...notes],
  };
}

/** Why figures or limits are missing, or not to be leant on. */
function cautions(
  figures: Readonly<Record<string, Figure>>,
  events: number,
  survivors: number,
  expected: number,
): string[] {
  const noRatio =
    expected === 0 ? ["The model expects no event, so there is no ratio of observed to expected."] : [];
  if (events === 0)
    return ["No case had the event by then, so most figures cannot be given. Give a later `at`.", ...noRatio];
  const notes = noRatio;
  if (figures.auc.estimate === null)
    notes.push(
      "No case was seen event-free beyond that time, so there is no AUC or scaled Brier score. Give an earlier `at`.",
    );
  else if (Math.min(events, survivors) < fewOutcomes) {
    const few = [
      events < fewOutcomes ? `${counted(events, "case")} had the event by then` : [],
      survivors < fewOutcomes
        ? `${counted(survivors, "case")} could be seen event-free beyond that time`
        : [],
    ];
    notes.push(`Only ${listed(few.flat())}, so the figures are rough and their limits may be too narrow.`);
  }
  if (Object.values(figures).some(({ estimate, lower }) => estimate !== null && lower === null))
    notes.push(
      "A figure has no limits if it is exactly 0 or 1, or rests almost wholly on one case or cluster.",
    );
  return notes;
}
