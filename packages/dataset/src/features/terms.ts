import { type Encoding, spelledLevel } from "./encoding.ts";

/** One feature, in the file's own words: a column, or one of its levels against the `reference`. */
export interface FeatureTerm {
  readonly column: string;
  readonly level?: string;
  readonly reference?: string;
}

export function termsOf(encoding: Encoding): FeatureTerm[] {
  return encoding.flatMap((plan): FeatureTerm[] => {
    const column = plan.name;
    const missing = plan.marksMissing ? [{ column, level: "(missing)" }] : [];
    if (plan.kind !== "category") return [{ column }, ...missing];
    const [reference, ...levels] = plan.levels.map((level) => spelledLevel(plan, level));
    const rare = plan.pooled.length > 1 ? ["(rare)"] : plan.pooled.map((level) => spelledLevel(plan, level));
    return [...[...levels, ...rare].map((level) => ({ column, level, reference })), ...missing];
  });
}
