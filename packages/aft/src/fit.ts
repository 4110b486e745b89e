import { type SurvivalData, selectRows } from "@tcsurv/core";
import { eventCount, eventWeight, scalingOf, standardise } from "@tcsurv/core/data";
import { denseDesign, dot, fitRegression, range, standardErrors, sum } from "@tcsurv/core/numerics";
import { distributions, type Family } from "./distributions.ts";
import { leftTruncated } from "./entry.ts";
import { type Flexibility, fitFlexible, supportsFlexibility } from "./flexible.ts";
import { firstFeature, withFixedScale } from "./likelihood.ts";
import { type AftModel, aftModel } from "./model.ts";

export interface AftSettings extends Flexibility {
  readonly ridge: number;
  readonly timeStep: number;
}

/** Midpoint imputation: an event happened somewhere in the step before its recorded time, and after its entry. */
function atMidpoints(data: SurvivalData, step: number): SurvivalData {
  const { time, event, entry } = data;
  if (step === 0) return data;
  return {
    ...data,
    time: time.map((end, row) => (event[row] ? end - Math.min(step, end - (entry?.[row] ?? 0)) / 2 : end)),
  };
}

export function fitAft(
  family: Family,
  recorded: SurvivalData,
  { ridge, timeStep, ...flexibility }: AftSettings,
): AftModel {
  const all = atMidpoints(recorded, timeStep);
  // ln 0 does not exist, so events at time 0 become a point mass and the positive times are fitted.
  const data = all.time.includes(0)
    ? selectRows(
        all,
        range(all.time.length).filter((row) => all.time[row] > 0),
      )
    : all;
  const weightAtZero = all.weights.reduce(
    (total, weight, row) => (all.time[row] === 0 ? total + weight * all.event[row] : total),
    0,
  );
  const massAtZero = weightAtZero / sum(all.weights.filter((_, row) => !all.entry?.[row])) || 0;
  const { columns } = data.features;
  const zeros = data.features.names.map(() => 0);
  if (eventCount(data) === 0) {
    const estimates = {
      intercept: 0,
      coefficients: zeros,
      scale: 1,
      spreadCoefficients: zeros,
      bends: [],
      logLikelihood: 0,
    };
    return aftModel({
      family,
      massAtZero,
      hasEvents: false,
      centres: zeros,
      ...estimates,
      standardErrors: { intercept: 0, coefficients: zeros, logScale: 0 },
    });
  }

  const logTimes = data.time.map(Math.log);
  const logScaling = scalingOf(
    { values: logTimes, rows: logTimes.length, columns: 1, names: [] },
    data.weights,
  );
  const logCentre = logScaling.centres[0];
  const { centres, scales } = scalingOf(data.features, data.weights);
  const width = firstFeature + columns;
  const design = standardise(data.features, { centres, scales }, firstFeature);
  logTimes.forEach((logTime, row) => {
    design[row * width] = logTime - logCentre;
    design[row * width + 1] = 1;
  });

  const problem = {
    data,
    distribution: distributions[family],
    location: denseDesign(design, logTimes.length, width),
  };
  const free = leftTruncated(problem);
  const likelihood = family === "exponential" ? withFixedScale(free) : free;
  const start = new Float64Array(width);
  start[0] = family === "exponential" ? 1 : Math.min(10, 1 / logScaling.scales[0]);
  // Start where expected events match observed ones; from far above, Newton descends only 1 a step.
  if (distributions[family] === distributions.weibull) {
    const hazardAt = (logTime: number): number => Math.exp(start[0] * (logTime - logCentre));
    const exposures = logTimes.map(
      (logTime, row) => hazardAt(logTime) - hazardAt(Math.log(data.entry?.[row] ?? 0)),
    );
    start[1] = Math.log(eventWeight(data) / dot(data.weights, exposures));
  }
  const constant = fitRegression({
    data,
    likelihood,
    start,
    ridge,
    // If only a tail is seen, the distribution's centre can run off too.
    leadingRescue: [family === "exponential" ? 0 : 1e-3, data.entry ? 0.01 : 0],
  });
  const isFlexible = supportsFlexibility(data, scales, flexibility);
  const { parameters, value, spreadCoefficients, bends } = isFlexible
    ? fitFlexible(problem, constant, scales, flexibility)
    : { ...constant, spreadCoefficients: zeros, bends: [] };

  // Back from Olsen's parameters; `derivative` is the delta method for −θᵀc / θ₀.
  const theta = constant.parameters;
  const unit = (j: number, length: number): Float64Array => new Float64Array(width).fill(length, j, j + 1);
  const contrasts = [
    Float64Array.of(0, 1, ...centres.map((centre, j) => -centre / scales[j])),
    ...scales.map((scale, j) => unit(firstFeature + j, 1 / scale)),
  ];
  const derivative = (contrast: Float64Array): Float64Array =>
    contrast.map((c, j) => (j === 0 ? dot(contrast, theta) / theta[0] ** 2 : -c / theta[0]));
  const [intercept, ...coefficients] = contrasts.map(
    (contrast) => -dot(contrast, parameters) / parameters[0],
  );
  const errors = standardErrors(constant, [unit(0, 1 / theta[0]), ...contrasts.map(derivative)]);
  return aftModel(
    {
      family,
      massAtZero,
      hasEvents: true,
      centres,
      intercept: logCentre + intercept,
      coefficients,
      scale: 1 / parameters[0],
      spreadCoefficients,
      bends,
      logLikelihood:
        value -
        logTimes.reduce((total, logTime, row) => total + data.weights[row] * data.event[row] * logTime, 0),
      standardErrors: isFlexible
        ? null
        : { logScale: errors[0], intercept: errors[1], coefficients: errors.slice(2) },
    },
    constant.warnings,
  );
}
