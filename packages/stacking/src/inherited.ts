import type { Features, Model, SavableModel } from "@tcsurv/core";
import { defineModel, fields, modelJson, parseSaved } from "@tcsurv/core/contracts";
import { countAtMost } from "@tcsurv/core/numerics";
import { curvesOf, withoutEntryFeature } from "@tcsurv/core/support";
import * as v from "valibot";

/** The learners of one earlier fit or update, with their weights, and the grid on which they were read. */
export interface Generation {
  readonly model: Model;
  readonly times: Float64Array;
  /** Whether its curves count from the start, though they now serve rows that count from an entry, their last feature. */
  readonly isFromStart: boolean;
}

/** ln H becomes shift + power × ln H. */
export interface Reshaping {
  readonly weight: number;
  readonly shift: number;
  readonly power: number;
}

/** A weighted mean of shapes of one generation's curves. Its estimates do not show through, since reshaping changes them. */
export interface InheritedModel extends SavableModel {
  readonly generation: Generation;
  readonly shapes: readonly Reshaping[];
}

/** Each row's cumulative hazard at a time since its entry. It is straight between the grid's times, and goes on as in their last quarter. */
export function cumulativeHazards(
  { model, times, isFromStart }: Generation,
  features: Features,
): (row: number) => { readonly atEntry: number; after(elapsed: number): number } {
  const curves = curvesOf(model, isFromStart ? withoutEntryFeature(features) : features, times);
  const last = times.length - 1;
  return (row) => {
    const curve = curves(row);
    const atStep = (step: number): number =>
      step < 0 ? 0 : -Math.log(Math.max(1e-300, Math.min(1, curve(step))));
    const at = (time: number): number => {
      const step = countAtMost(times, time) - 1;
      const passed = time - (times[step] ?? 0);
      if (passed <= 0) return atStep(step);
      const to = Math.min(step + 1, last);
      const from = step < last ? step : Math.floor(0.75 * last) - 1;
      const rate = (atStep(to) - atStep(from)) / (times[to] - (times[from] ?? 0));
      return atStep(step) + (rate > 0 ? rate * passed : 0);
    };
    const entry = isFromStart ? features.values[(row + 1) * features.columns - 1] : 0;
    return { atEntry: entry > 0 ? at(entry) : 0, after: (elapsed) => at(entry + elapsed) };
  };
}

export function inheritedModel(
  columns: number,
  generation: Generation,
  shapes: readonly Reshaping[],
): InheritedModel {
  const model = defineModel({
    columns,
    curves(features, times) {
      const hazardsOf = cumulativeHazards(generation, features);
      return (row) => {
        const { atEntry, after } = hazardsOf(row);
        return (j) => {
          const hazard = Math.max(atEntry, after(times[j]));
          let gone = 0;
          for (const { weight, shift, power } of shapes)
            gone -= weight * Math.expm1(Math.exp(shift) * (atEntry ** power - hazard ** power));
          return Math.max(0, 1 - gone);
        };
      };
    },
    toJSON: () => ({
      kind: "inherited",
      columns,
      shapes,
      isFromStart: generation.isFromStart,
      times: [...generation.times],
      model: modelJson(generation.model),
    }),
  });
  return { ...model, generation, shapes };
}

export function decodeInherited(json: unknown, decode: (json: unknown) => Model): InheritedModel {
  const { columns, shapes, isFromStart, times, model } = parseSaved(
    "inherited curve",
    v.object({
      columns: fields.integer(0),
      shapes: v.array(v.object({ weight: fields.nonNegative, shift: fields.finite, power: fields.positive })),
      isFromStart: fields.flag,
      times: fields.rising,
      model: v.unknown(),
    }),
    json,
  );
  const generation = { model: decode(model), times: Float64Array.from(times), isFromStart };
  return inheritedModel(columns, generation, shapes);
}
