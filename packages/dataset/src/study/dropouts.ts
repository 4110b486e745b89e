import { atRisk } from "./at-risk.ts";
import { hasEnded, lastRowsOf, type StudyData } from "./study.ts";

/**
 * Which of a study's rows belong to a case that was lost to follow-up: it left early, and not because the study or
 * its horizon ended.
 */
export interface Dropouts {
  readonly rows: Uint8Array;
  /** Whether the file cannot tell them from the cases that are still followed, so that those count too. */
  readonly isAssumed: boolean;
}

export function dropoutsIn(study: StudyData): Dropouts {
  const { data, subjects, origins, blueprint } = study;
  const rows = new Uint8Array(data.time.length);
  // A time of censoring that was known in advance for every row is the study's own.
  if (data.censoringTime) return { rows, isAssumed: false };
  const { horizon = Infinity } = blueprint.roles;
  const dated = origins && atRisk(study);
  const stopped = dated ? [...dated.lost, ...dated.unseen] : [...lastRowsOf(study)];
  const caseOf = (row: number): number => subjects?.[row] ?? row;
  const left = new Set(stopped.filter((row) => !hasEnded(data, row) && data.time[row] < horizon).map(caseOf));
  return { rows: rows.map((_, row) => Number(left.has(caseOf(row)))), isAssumed: dated?.isPresumed ?? true };
}
