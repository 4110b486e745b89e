import { eventCount, eventWeight, type SurvivalData } from "./data/survival-data.ts";
import { dot } from "./numerics/arrays.ts";
import { checkParameterCount } from "./numerics/evidence.ts";
import { type Likelihood, type Maximum, maximise } from "./numerics/newton.ts";
import type { Warning } from "./support/errors.ts";
import { counted, listed, quoted } from "./support/wording.ts";

interface Regression {
  readonly data: SurvivalData;
  readonly likelihood: Likelihood;
  /** Any parameters that belong to no feature, then one for each standardised feature. */
  readonly start: Float64Array;
  readonly ridge: number;
  /** Penalties on the leading parameters, used only if the fit diverges. */
  readonly leadingRescue?: readonly number[];
}

/** The work grows as the cube of the features, and beyond this a stack would seem to hang. */
const mostFeatures = 2000;

/** Maximum likelihood that always ends in finite coefficients, and says what it took. */
export function fitRegression({
  data,
  likelihood,
  start,
  ridge,
  leadingRescue = [],
}: Regression): Maximum & { warnings: Warning[]; penalties: Float64Array } {
  const { columns, names } = data.features;
  checkParameterCount("this regression", columns, mostFeatures);
  const leading = start.length - columns;
  const namesOf = (parameters: number[]): string[] =>
    parameters.filter((j) => j >= leading).map((j) => quoted(names[j - leading]));
  const warnings: Warning[] = [];
  const penalties = new Float64Array(start.length).fill(ridge, leading);

  const events = eventCount(data);
  if (ridge === 0 && columns > 1 && columns >= Math.max(events, eventWeight(data))) {
    // A penalty equal to the number of features expects their summed effect to have variance 1.
    penalties.fill(columns, leading);
    warnings.push({
      code: "penalised",
      message: `${counted(columns, "feature")} are too many for ${counted(events, "event")}, so a ridge penalty of ${columns} was used. Screen the features or set \`ridge\`.`,
    });
  }
  let fit = maximise(likelihood, start, penalties);
  if (fit.diverging.length > 0) {
    const culprits = namesOf(fit.diverging);
    warnings.push({
      code: "separation",
      message: `The likelihood has no finite maximum, because ${culprits.length > 0 ? `the outcome is separated by ${listed(culprits)}` : "the event times hardly vary"}. A mild ridge penalty was used; the curves are usable, but do not interpret the coefficients.`,
    });
    penalties.set(leadingRescue);
    penalties.fill(Math.max(1, penalties.at(-1) ?? 0), leading);
    // The penalty's own information would give narrow limits to what the data leave unbounded.
    fit = { ...maximise(likelihood, start, penalties), factor: fit.factor };
  }
  const aliased = namesOf(fit.aliased);
  if (aliased.length > 0) {
    warnings.push({
      code: "collinear",
      message: `No coefficient was fitted for ${listed(aliased)}: constant, or a combination of earlier features. The curves are unaffected.`,
    });
  }
  return { ...fit, warnings, penalties };
}

/** The standard error of a function of the parameters, given its gradient. */
export function standardErrors({ factor }: Maximum, gradients: Float64Array[]): number[] {
  return gradients.map((gradient) => {
    // For a feature in a tiny unit the variance would overflow, though its root does not.
    const size = gradient.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
    const unit = gradient.map((value) => value / size);
    return size * Math.sqrt(Math.max(0, dot(unit, factor.solve(unit))));
  });
}
