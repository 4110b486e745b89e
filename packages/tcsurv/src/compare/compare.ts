import { onOneGrid, survivalModelOf } from "@tcsurv/calibration/internal";
import { TcsurvError, type Warning } from "@tcsurv/core";
import { parseOptions } from "@tcsurv/core/contracts";
import { sum } from "@tcsurv/core/numerics";
import { listed, lookupModel, quoted, withAnyEvent } from "@tcsurv/core/support";
import type { AllEnded, Rows } from "@tcsurv/dataset";
import type { Comparison, FitSummary } from "@tcsurv/report";
import { ahead } from "@tcsurv/report/internal";
import { lossSchema } from "@tcsurv/stacking/internal";
import * as v from "valibot";
import { ownCensoring } from "../evaluate/censoring.ts";
import { fitWith, type Workers } from "../fit/fit.ts";
import { heldOutScoring } from "../fit/held-out-scores.ts";
import { type FitOptions, parseFitOptions } from "../fit/options.ts";
import { type Scoring, timeLostOf } from "../scores.ts";
import { pairedBrier, pairedConcordance, rowErrors } from "./paired.ts";

/** One way to fit. What it leaves out is as `compare` was given it, or else the default. */
type Candidate = Pick<FitOptions, "survival" | "censoring" | "loss">;

/** The options of `fit`, which all the candidates share. */
export interface CompareOptions extends Omit<FitOptions, "calibrationShare"> {
  /** By their names. Differences are from the first. */
  readonly candidates: Readonly<Record<string, Candidate>>;
  /** The name of the one to put first. JavaScript sorts names that are whole numbers ahead of all others, however they were written. */
  readonly reference?: string;
}

const candidateEntries = {
  survival: v.optional(v.unknown()),
  censoring: v.optional(v.unknown()),
  loss: lossSchema,
};

export async function compareWith(
  workers: Workers,
  rows: Rows,
  options: CompareOptions | AllEnded<CompareOptions>,
): Promise<Comparison> {
  const { candidates, reference, ...shared } = options ?? {};
  const given = Object.entries(Array.isArray(candidates) ? {} : (candidates ?? {}));
  if (given.length === 0)
    throw new TcsurvError(
      "bad-option",
      "`candidates` must name some ways to fit, as in { plain: { survival: cox() }, usual: {} }.",
    );
  const { named, warnings } = inOrder(given, reference);
  for (const [name, candidate] of named)
    parseOptions(`the candidate ${quoted(name)}`, candidateEntries, candidate);
  const {
    stacking: { seed },
    run,
    calibrationShare,
  } = parseFitOptions(shared);
  if (calibrationShare !== undefined)
    throw new TcsurvError(
      "bad-option",
      "compare scores every row by cross-fitting, so it cannot take `calibrationShare`.",
    );

  // The seed alone sets the folds, so every fit holds out the same rows.
  let scoring: Scoring | undefined;
  const errors: Float64Array[] = [];
  const risks: Float64Array[] = [];
  const summaries: FitSummary[] = [];
  for (const [, candidate] of named) {
    const model = await fitWith(workers, rows, { ...shared, ...candidate }, async (heldOut, grid) => {
      // No candidate's own G may weight the scores, since it may be the wrong one.
      const neutral = scoring
        ? undefined
        : await ownCensoring(withAnyEvent(heldOut.data), grid, { ...run, seed });
      scoring ??= heldOutScoring(
        heldOut,
        grid,
        seed,
        neutral && lookupModel(grid, (places) => (row) => neutral(places[row])),
      );
      const curves = survivalModelOf(onOneGrid(heldOut, grid));
      errors.push(rowErrors(scoring, curves));
      risks.push(timeLostOf(scoring, curves));
    });
    summaries.push(model.summary);
  }
  const [{ promise, outcome, unit, doubts }] = summaries;
  return {
    promise,
    outcome,
    ...(unit && { unit }),
    doubts,
    ...(warnings.length > 0 && { warnings }),
    candidates: summaries.map((summary, k) => ({
      name: named[k][0],
      brier: pairedBrier(scoring as Scoring, errors[k], errors[0]),
      concordance: pairedConcordance(scoring as Scoring, risks[k], risks[0], seed),
      censoringRisk: summary.censoring.risk,
      coverage: coverageOf(summary),
      medianBound: ahead(summary)[50],
      warnings: summary.warnings,
    })),
  };
}

function inOrder(
  given: [string, Candidate][],
  reference: string | undefined,
): { named: [string, Candidate][]; warnings: Warning[] } {
  const names = given.map(([name]) => name);
  if (reference === undefined) {
    const isReordered = names.length > 1 && /^(0|[1-9]\d*)$/.test(names[0]);
    const message = `JavaScript sorts names that are whole numbers first, so the differences are from ${quoted(names[0])}, wherever it was written. To choose, give \`reference\`.`;
    const remedies = names.map((name) => ({ reference: name }));
    return { named: given, warnings: isReordered ? [{ code: "candidate-order", message, remedies }] : [] };
  }
  const first = names.indexOf(String(reference));
  if (first < 0)
    throw new TcsurvError(
      "bad-option",
      `\`reference\` must name one of the candidates: ${listed(names.map(quoted))}.`,
    );
  return { named: [given[first], ...given.toSpliced(first, 1)], warnings: [] };
}

const coverageOf = ({ groups, coverage }: FitSummary): number =>
  groups
    ? sum(groups.map(({ rows, estimate }) => rows * estimate)) / sum(groups.map(({ rows }) => rows))
    : coverage.estimate;
