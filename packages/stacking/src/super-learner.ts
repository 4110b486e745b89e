import { type Model, type RunOptions, type SurvivalData, TcsurvError, type Warning } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { eventCount } from "@tcsurv/core/data";
import { defaultSeed, groupRows } from "@tcsurv/core/numerics";
import { type CaseData, checkData, inProcess, listed, mapInOrder, runEntries } from "@tcsurv/core/support";
import * as v from "valibot";
import { crossValidate, type Run, taskFor } from "./cross-validation.ts";
import { attempt, failureWarnings, workingLearners } from "./failures.ts";
import { type Library, type Side, sidesOf } from "./library.ts";
import { likelihoodLoss } from "./likelihood.ts";
import type { Blend, Loss } from "./loss.ts";
import { type StackModel, stackModel } from "./model.ts";
import { type Plan, type PlanOptions, planFor } from "./plan.ts";
import { westlingLoss } from "./westling.ts";

export interface SuperLearnerOptions extends RunOptions {
  /** The learners for S(t | w), the chance that the event has not happened by t. */
  readonly survival: Library;
  /** The learners for G(t | w), the chance of still being observed at t. */
  readonly censoring: Library;
  /** A count, or each row's fold. By default 10, or 5 above 600 rows. */
  readonly folds?: number | ArrayLike<number>;
  /** The most held-out rows that the weights are chosen on. Learners still train on all rows. @default 20000 */
  readonly scoredRows?: number;
  /**
   * What the weights minimise: the held-out likelihood, or the censoring-weighted squared error of Westling and
   * others, which is unreliable where features nearly fix the censoring time. @default "likelihood"
   */
  readonly loss?: "likelihood" | "westling";
  /** @default 1 */
  readonly seed?: number;
}

/** The two stacks, and their learners' warnings. */
export interface SuperLearnerFit {
  readonly survival: StackModel;
  readonly censoring: StackModel;
  readonly warnings: readonly Warning[];
}

export const lossSchema: v.GenericSchema<SuperLearnerOptions["loss"]> = v.optional(
  fields.oneOf("likelihood", "westling"),
);

export const foldsSchema: v.GenericSchema<unknown, SuperLearnerOptions["folds"]> = v.optional(
  v.union([fields.integer(2), fields.object<ArrayLike<number>>()], "a whole number, 2 or more, or a list"),
);

/**
 * A survival super learner: stacks a library for the survival curve and one for the censoring curve, by
 * cross-validation.
 */
export async function superLearner(
  data: SurvivalData,
  options: SuperLearnerOptions,
): Promise<SuperLearnerFit> {
  return stackCurves(data, options);
}

/** With competing events, a third curve is stacked for them. */
export interface Stacks extends SuperLearnerFit {
  readonly competing?: StackModel;
}

export async function stackCurves(
  data: CaseData,
  options: SuperLearnerOptions,
  competing?: Library,
): Promise<Stacks> {
  const stacking = prepareStacking(data, options, competing);
  const { sides, settings, run } = stacking;
  if (eventCount(data) === 0)
    throw new TcsurvError(
      "no-events",
      "No row has an event, so there is no survival curve to learn. Check how events are coded.",
    );
  if (sides.every(({ learners }) => learners.length === 1)) return finishStacks(stacking);
  const plan = planFor(data, settings);
  const loss = stacking.lossOn(plan);
  const validated = await crossValidate(sides, plan, { ...settings, loss }, run);
  return finishStacks(
    stacking,
    loss,
    validated.map(({ models }) => models),
  );
}

/** One job of stacking, validated. */
export interface Stacking {
  readonly sides: readonly Side[];
  readonly settings: PlanOptions & { readonly allowOutOfBag: boolean };
  readonly run: Run;
  lossOn(plan: Plan): Loss;
}

export function prepareStacking(data: CaseData, options: SuperLearnerOptions, competing?: Library): Stacking {
  const { loss, ...settings } = parseOptions(
    "superLearner",
    {
      survival: v.custom<Library>(() => true),
      censoring: v.custom<Library>(() => true),
      folds: foldsSchema,
      scoredRows: v.optional(fields.integer(2), 20_000),
      loss: lossSchema,
      seed: v.optional(fields.seed, defaultSeed),
      ...runEntries,
    },
    options,
  );
  checkData(data);
  const sides = sidesOf(data, settings.survival, settings.censoring, competing);
  return {
    sides,
    // Out-of-bag curves would ignore folds that the user chose.
    settings: { ...settings, allowOutOfBag: typeof settings.folds !== "object" },
    lossOn: (plan) =>
      loss === "westling"
        ? westlingLoss(sides, plan, data.censoringTime !== undefined)
        : likelihoodLoss(sides, plan),
    run: { ...settings, executor: settings.executor ?? inProcess },
  };
}

/** Chooses the weights, and fits on all rows the learners that have any and are not among the `models` yet. */
export async function finishStacks(
  { sides, run }: Stacking,
  loss?: Loss,
  models: Map<number, Model>[] = sides.map(() => new Map()),
): Promise<Stacks> {
  // A learner can still fail on the full data; the weights are then chosen again without it.
  for (;;) {
    const { blends, settled } = loss?.minimise() ?? { blends: sides.map(alone), settled: true };
    if (!(await refit(sides, blends, models, run))) continue;
    const [survival, censoring, competing] = sides.map(({ names }, s) => {
      const { weights, losses, loss } = blends[s];
      const learners = names.map((name, k) => ({
        name,
        weight: weights[k],
        risk: losses[k],
        ...(weights[k] > 0 && { model: models[s].get(k) }),
      }));
      return stackModel(sides[s].data.features.columns, learners, loss);
    });
    const stacks = { survival, censoring, ...(competing && { competing }) };
    const warnings = [
      ...sides.flatMap(failureWarnings),
      ...learnerWarnings(stacks),
      ...(settled ? [] : [unsettled]),
    ];
    return { ...stacks, warnings };
  }
}

const unsettled: Warning = {
  code: "unsettled",
  message:
    "The stacking weights were still moving after 20 rounds, so the last ones were kept. The bounds are calibrated all the same.",
};

function alone(side: Side): Blend {
  return { weights: Float64Array.from(workingLearners(side), () => 1), losses: [null], loss: null };
}

/** Fits on all rows the learners that have weight and no model yet. False if one of them fails. */
async function refit(
  sides: readonly Side[],
  blends: Blend[],
  models: Map<number, Model>[],
  run: Run,
): Promise<boolean> {
  const jobs = sides.flatMap((side, s) =>
    [...side.names.keys()]
      .filter((k) => blends[s].weights[k] > 0 && !models[s].has(k))
      .map((k) => ({ side, s, k })),
  );
  const { executor, signal } = run;
  const results = mapInOrder(jobs, executor.capacity === 1 ? 1 : jobs.length, ({ side, k }) =>
    attempt(side, k, signal, () => executor.fit(taskFor(side, k, run), signal)),
  );
  let done = 0;
  for await (const [{ s, k }, result] of results) {
    if (result?.model) models[s].set(k, result.model);
    run.onProgress?.({ stage: "fitting", done: ++done, total: jobs.length });
  }
  return jobs.every(({ s, k }) => models[s].has(k));
}

/** What the learners in use had to say; the same remark from several is made once. */
function learnerWarnings(stacks: Record<string, StackModel>): Warning[] {
  const remarks = Object.entries(stacks).flatMap(([curve, { learners }]) =>
    learners.flatMap(({ name, model }) =>
      (model?.warnings ?? []).map((warning) => ({ ...warning, source: `${name} (${curve})` })),
    ),
  );
  return [...groupRows(remarks.map(({ message }) => message))].map(([message, same]) => ({
    code: remarks[same[0]].code,
    message: `${listed(same.map((i) => remarks[i].source))}: ${message}`,
  }));
}
