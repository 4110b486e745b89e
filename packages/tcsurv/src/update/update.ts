import type { RunOptions, Warning } from "@tcsurv/core";
import { fields, parseOptions } from "@tcsurv/core/contracts";
import { refuseDoubts, runEntries } from "@tcsurv/core/support";
import type { OutcomeOptions } from "@tcsurv/dataset";
import { dateText, outcomeEntries, tableOf } from "@tcsurv/dataset/internal";
import type { Evaluation } from "@tcsurv/report";
import { inheritedShare } from "@tcsurv/stacking/internal";
import type { Rows } from "@tcsurv/table";
import * as v from "valibot";
import { evaluationOf } from "../evaluate/evaluate.ts";
import { fitDataset, type Workers } from "../fit/fit.ts";
import { type FitOptions, learnerEntries, parseFitOptions } from "../fit/options.ts";
import { withEntry } from "../format/clock.ts";
import { stateOf, type TcsurvModel, tcsurvModel } from "../model/model.ts";
import { featuresIn } from "../state/later-file.ts";
import { fitsOf } from "../state/state.ts";
import { heritageOf, promiseOf } from "./heritage.ts";
import { newRowsOf } from "./new-rows.ts";
import { forUpdate, otherUnits, updateWarnings } from "./warnings.ts";

/** The study is read as the model's own was, unless a column is named again here. The promise and the features stay the model's. */
export interface UpdateOptions
  extends Partial<OutcomeOptions>,
    Pick<FitOptions, "survival" | "censoring" | "strict" | "seed" | "threads">,
    RunOptions {}

const roleEntries = { ...outcomeEntries, event: v.optional(fields.text) };
const entries = { ...roleEntries, ...learnerEntries, strict: v.optional(fields.flag), ...runEntries };

/** On a later export, of the new cases or the running ones: whichever were the more clearly covered too seldom, or else are known better. */
function tellingCoverage({
  coverage,
  since,
  promise,
}: Evaluation): Pick<Evaluation["coverage"], "estimate" | "interval"> {
  const kinds = [since?.newCases, since?.running].flatMap((kind) => kind ?? []);
  const low = kinds.filter(({ interval }) => interval[1] < 1 - promise.alpha);
  const [telling = coverage] =
    low.length > 0
      ? low.sort((a, b) => a.interval[1] - b.interval[1])
      : kinds.sort((a, b) => a.interval[1] - a.interval[0] - (b.interval[1] - b.interval[0]));
  return telling;
}

/** Fits the usual pipeline to rows that are new to a model, with its curves among the learners. */
export async function updateWith(
  workers: Workers,
  model: TcsurvModel,
  rows: Rows,
  options: UpdateOptions = {},
): Promise<TcsurvModel> {
  const { survival, censoring, strict, seed, threads, signal, onProgress, executor, ...named } = parseOptions(
    "update",
    entries,
    options,
  );
  const run = { signal, onProgress, executor };
  const old = stateOf(model);
  const file = tableOf(rows);
  const notes: Warning[] = [];
  const { dataset, since } = newRowsOf(old, file, named, notes);
  const { censoringTime: _, ...columns } = named;
  const before = await evaluationOf(model, file, { ...columns, by: [], ...run }, { withImportance: false });
  const { estimate, interval } = tellingCoverage(before);

  // Given curves are kept whole, and only calibrated again.
  const isGiven = old.record().curves !== undefined;
  const heritage = isGiven ? undefined : heritageOf(old, dataset, since !== undefined);
  const settings = parseFitOptions({
    ...dataset.blueprint.roles,
    ...promiseOf(old),
    ...(isGiven && featuresIn(old, file)),
    survival,
    censoring,
    seed: seed ?? old.record().seed,
    threads,
    ...run,
  });
  const state = await fitDataset(workers, dataset, settings, { heritage });
  const { update, unit, eventName } = old.record();
  const record = {
    ...(unit && { unit }),
    ...(eventName && { eventName }),
    ...state.record(),
    update: {
      count: (update?.count ?? 0) + 1,
      kept: isGiven ? 1 : inheritedShare(state.curves.survival),
      ...(since !== undefined && { since: dateText(since, dataset.blueprint.unit) }),
      before: { verdict: before.verdict, coverage: { estimate, interval } },
    },
  };
  // The date on which these rows entered says nothing of any other file.
  const roles = withEntry(state.blueprint.roles, named.entry ?? old.blueprint.roles.entry);
  const blueprint = { ...state.blueprint, roles };
  const updated = { ...state, blueprint, record: () => record, earlierFits: fitsOf(old) };
  const remarks = [...otherUnits(before, updated), ...updateWarnings(old, updated, dataset)];
  const warnings = [...notes, ...state.warnings, ...remarks].map((warning) =>
    forUpdate(warning, dataset.blueprint.roles, Object.keys(entries)),
  );
  if (strict) refuseDoubts(warnings);
  return tcsurvModel({ ...updated, warnings });
}
