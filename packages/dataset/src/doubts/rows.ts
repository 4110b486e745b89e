import type { Warning } from "@tcsurv/core";
import type { FeatureOptions } from "../features/columns.ts";
import { survivorDoubts } from "../outcome/doubts/no-survivors.ts";
import type { Outcomes } from "../outcome/outcomes.ts";
import { countDoubts } from "./counts.ts";
import { endpointColumn, endpointDoubt } from "./endpoints.ts";
import { areHistories, historyDoubt, visitColumn, visitDoubt } from "./histories.ts";
import { repeatingColumns } from "./identifiers.ts";
import { areCopies, clusteredBy, repeatWarning } from "./repeated-cases.ts";

/** Asks whether each row is one case with one outcome. An identifier that repeats becomes the cluster. */
export function doubtRows(outcomes: Outcomes, { features = [], categorical = [] }: FeatureOptions): Outcomes {
  const { subject, groups } = outcomes.options;
  const named = [...features, ...categorical, ...(groups === undefined ? [] : [groups])];
  const candidates = subject === undefined ? repeatingColumns(outcomes, named) : [];
  const history = candidates.find(
    (candidate) => areHistories(candidate, outcomes) || visitColumn(candidate, outcomes),
  );
  const visit = history && visitColumn(history, outcomes);
  const identifier =
    history ?? candidates.find((candidate) => candidate.isEvident || areCopies(candidate, outcomes));
  const endpoints = endpointColumn(outcomes, identifier, history !== undefined);
  const isNew = identifier !== undefined && outcomes.options.cluster === undefined;

  const warnings: Warning[] = [
    ...(subject === undefined && !outcomes.counts ? countDoubts(outcomes) : []),
    ...survivorDoubts(outcomes),
  ];
  if (endpoints) warnings.push(endpointDoubt(endpoints));
  else if (history) warnings.push(visit ? visitDoubt(history, visit) : historyDoubt(history));
  if (isNew && !history) warnings.push(repeatWarning(identifier));
  const settled = isNew ? clusteredBy(identifier, outcomes) : outcomes;
  return { ...settled, warnings: [...warnings, ...outcomes.warnings] };
}
