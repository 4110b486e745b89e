import * as v from "valibot";
import { selectColumns } from "../data/features.ts";
import { type SurvivalData, weightedRows } from "../data/survival-data.ts";
import { defaultSeed, deriveSeed } from "../numerics/random.ts";
import { TcsurvError, type Warning } from "../support/errors.ts";
import { checkSaved, fields, parseSaved } from "../support/validation.ts";
import { defineLearner, type FitContext, isLearner, type Learner } from "./learner.ts";
import { curvesOf, defineModel, type Model, modelJson, type SavableModel } from "./model.ts";
import { type Definition, definePart, type Settings } from "./part.ts";

/** Chooses which feature columns a learner sees. */
export interface Screener {
  readonly name: string;
  /** The indices of the columns to keep. */
  select(data: SurvivalData, context?: FitContext): readonly number[] | Promise<readonly number[]>;
}

export interface ScreenedModel extends SavableModel {
  /** The indices of the columns that were kept. */
  readonly kept: readonly number[];
  readonly model: Model;
}

/** A screener whose options are validated. `select` never sees a row of weight 0. */
export function defineScreener<Schema extends v.ObjectEntries>({
  select,
  ...definition
}: Definition<Schema> & {
  select(
    data: SurvivalData,
    context: { readonly seed: number; readonly settings: Settings<Schema> },
  ): number[];
}): Screener {
  return definePart(definition, (settings) => ({
    select: (data: SurvivalData, context?: FitContext) =>
      select(weightedRows(data), { seed: context?.seed ?? defaultSeed, settings }),
  }));
}

/** Always keeps these columns. */
export function fixedScreener(options: {
  readonly name: string;
  readonly kept: readonly number[];
}): Screener {
  return defineScreener({
    kind: "fixedScreener",
    factory: fixedScreener,
    options,
    schema: { kept: fields.numbers },
    select: () => [...options.kept],
  });
}

/** A learner that sees only the features a screener keeps. In a stack, every fold screens afresh. */
export function screened(learner: Learner, screener: Screener): Learner<ScreenedModel> {
  if (!isLearner(learner) || typeof screener?.select !== "function") {
    throw new TcsurvError(
      "bad-option",
      "screened takes a learner and a screener, as in screened(cox(), lassoScreener()).",
    );
  }
  const options = { name: `${learner.name} after ${screener.name}`, learner, screener };
  return defineLearner({
    kind: "screened",
    factory: screened,
    options,
    schema: { learner: fields.object(), screener: fields.object() },
    async fit(data, { seed, signal }) {
      const { columns } = data.features;
      const kept = [...(await screener.select(data, { seed: deriveSeed(seed, "screener"), signal }))];
      if (!areColumns(kept, columns)) {
        throw new TcsurvError(
          "learner-failed",
          `${screener.name} must return column indices from 0 to ${columns - 1}.`,
        );
      }
      const model = await learner.fit(
        { ...data, features: selectColumns(data.features, kept) },
        { seed, signal },
      );
      return screenedModel(columns, kept, model, model.warnings);
    },
  });
}

const areColumns = (kept: number[], columns: number): boolean =>
  kept.every((j) => Number.isInteger(j) && j >= 0 && j < columns);

function screenedModel(
  columns: number,
  kept: number[],
  model: Model,
  warnings?: readonly Warning[],
): ScreenedModel {
  return {
    ...defineModel({
      columns,
      curves: (features, times) => curvesOf(model, selectColumns(features, kept), times),
      toJSON: () => ({ kind: "screened", columns, kept, model: modelJson(model) }),
      warnings,
    }),
    kept,
    model,
  };
}

/** Rebuilds a screened model from its toJSON(). */
export function decodeScreened(json: unknown, decode: (json: unknown) => Model): ScreenedModel {
  const schema = v.object({ columns: fields.integer(0), kept: fields.numbers, model: v.unknown() });
  const { columns, kept, model } = parseSaved("screened model", schema, json);
  checkSaved(areColumns(kept, columns), "a screened model keeps a column that does not exist");
  return screenedModel(columns, kept, decode(model));
}
