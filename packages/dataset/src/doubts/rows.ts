import type { Warning } from "@tcsurv/core";
import type { FeatureOptions } from "../features/columns.ts";
import type { StudyData } from "../study/study.ts";
import { countDoubts } from "./counts.ts";
import { endpointColumn, endpointDoubt } from "./endpoints.ts";
import { areHistories, historyDoubt, visitColumn, visitDoubt } from "./histories.ts";
import { deadStopDoubts } from "./horizon.ts";
import { repeatingColumns } from "./identifiers.ts";
import { survivorDoubts } from "./no-survivors.ts";
import { areCopies, clusteredBy, repeatWarning } from "./repeated-cases.ts";

/** Asks whether each row is one case with one outcome. An identifier that repeats becomes the cluster. */
export function doubtRows(study: StudyData, { features = [], categorical = [] }: FeatureOptions): StudyData {
  const { subject, groups, cluster } = study.blueprint.roles;
  const named = [...features, ...categorical, ...(groups === undefined ? [] : [groups])];
  const candidates = subject === undefined ? repeatingColumns(study, named) : [];
  const history = candidates.find(
    (candidate) => areHistories(candidate, study) || visitColumn(candidate, study),
  );
  const visit = history && visitColumn(history, study);
  const identifier =
    history ?? candidates.find((candidate) => candidate.isEvident || areCopies(candidate, study));
  const endpoints = endpointColumn(study, identifier, history !== undefined);
  const isNew = identifier !== undefined && cluster === undefined;

  const warnings: Warning[] = [
    ...(subject === undefined && !study.counts ? countDoubts(study) : []),
    ...survivorDoubts(study),
    ...deadStopDoubts(study),
  ];
  if (endpoints) warnings.push(endpointDoubt(endpoints));
  else if (history) warnings.push(visit ? visitDoubt(history, visit) : historyDoubt(history));
  if (isNew && !history) warnings.push(repeatWarning(identifier));
  const settled = isNew ? clusteredBy(identifier, study) : study;
  return { ...settled, warnings: [...warnings, ...study.warnings] };
}
