import * as v from "valibot";
import { type SurvivalData, weightedRows } from "./data.ts";
import { TcsurvError, type Warning } from "./errors.ts";
import { selectColumns } from "./features.ts";
import {
  type Abilities,
  type Description,
  defineLearner,
  described,
  type FitContext,
  isLearner,
  type Learner,
} from "./learner.ts";
import { curvesOf, defineModel, type Model, modelJson, type SavableModel } from "./model.ts";
import { defaultSeed, deriveSeed } from "./random.ts";
import { checkSaved, fields, parseSaved } from "./validation.ts";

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

export function defineScreener(
  { name, description }: { name: string; description: Description },
  select: (data: SurvivalData, seed: number) => number[],
): Screener {
  const screener: Screener = {
    name,
    select: (data, context) => select(weightedRows(data), context?.seed ?? defaultSeed),
  };
  return described(screener, { description });
}

/** A learner that sees only the features a screener keeps. In a stack, every fold screens afresh. */
export function screened(learner: Learner, screener: Screener): Learner<ScreenedModel> {
  if (!isLearner(learner) || typeof screener?.select !== "function") {
    throw new TcsurvError(
      "bad-option",
      "screened takes a learner and a screener, as in screened(cox(), lassoScreener()).",
    );
  }
  const options = { learner: learner.description, screener: (screener as Abilities).description };
  return defineLearner({
    name: `${learner.name} after ${screener.name}`,
    description: options.learner && options.screener && { kind: "screened", options },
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

export function decodeScreened(json: unknown, decode: (json: unknown) => Model): ScreenedModel {
  const schema = v.object({ columns: fields.integer(0), kept: fields.numbers, model: v.unknown() });
  const { columns, kept, model } = parseSaved("screened model", schema, json);
  checkSaved(areColumns(kept, columns), "a screened model keeps a column that does not exist");
  return screenedModel(columns, kept, decode(model));
}
