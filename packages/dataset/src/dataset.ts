import { TcsurvError, type Warning } from "@tcsurv/core";
import { gather, range } from "@tcsurv/core/numerics";
import { counted, quoted, selectCases, withDismissed } from "@tcsurv/core/support";
import { doubtRows } from "./doubts/rows.ts";
import type { FeatureOptions } from "./features/columns.ts";
import { type Cases, casesOf } from "./outcome/counts.ts";
import type { BlueprintSoFar } from "./study/blueprint.ts";
import { datedAtChecks } from "./study/interval-censoring.ts";
import { landmarksOf } from "./study/landmarks.ts";
import { readStudy } from "./study/read-study.ts";
import { followedSince } from "./study/since.ts";
import { casesIn, hasEnded, historiesOf, type StudyData, selectStudy } from "./study/study.ts";
import { placesOf } from "./table/column.ts";
import { type Rows, tableOf } from "./table/objects.ts";
import type { ColumnTable } from "./table/table.ts";

/** Those rows of a study that can be learnt from or scored. */
export interface Dataset extends StudyData {
  /** As learners take them: a history's landmarks, with any events dated at checks, and a row for each case. */
  readonly cases: Cases;
  /** With every row that has an outcome. */
  readonly study: StudyData;
  /** With the rows that have none. */
  readonly file: ColumnTable;
}

/** Reads a study that has events, and asks whether each row is what it was taken for. With `since`, only what happened after that date is kept. */
export function readDataset(
  rows: Rows,
  blueprint: BlueprintSoFar,
  features: FeatureOptions,
  since?: number,
): Dataset {
  const file = tableOf(rows);
  const whole = doubtRows(withEvents(readStudy(file, blueprint)), features);
  const study = since === undefined ? whole : followedSince(whole, since);
  const followed = withFollowUp(study);
  const { data, inspected, warnings } = datedAtChecks(followed, landmarksOf(followed));
  const kept = selectStudy(followed, inspected);
  return {
    ...kept,
    warnings: withDismissed([...kept.warnings, ...warnings], study.blueprint.roles.dismiss),
    cases: casesOf(kept === followed ? data : selectCases(data, inspected), kept.counts),
    study,
    file,
  };
}

/** For figures that need no fit, whose cases are the rows as they were recorded. */
export function asRecorded({ study, file }: Dataset): Dataset {
  const kept = withFollowUp(study);
  const warnings = withDismissed(kept.warnings, study.blueprint.roles.dismiss);
  return { ...kept, warnings, cases: casesOf(kept.data, kept.counts), study, file };
}

/** A row that a running subject has only just begun says where it stands, but there is nothing to learn from it yet. */
function withFollowUp(study: StudyData): StudyData {
  const { data, subjects, table, blueprint } = study;
  if (!subjects) return study;
  const isNew = (row: number): boolean => data.time[row] === data.entry?.[row] && !hasEnded(data, row);
  const begun = new Set(historiesOf(data, subjects).flatMap((rows) => rows.slice(1).slice(-1).filter(isNew)));
  if (begun.size === 0) return study;
  const warning: Warning = {
    code: "rows-left-out",
    message: `Left out ${counted(begun.size, "row")} with no follow-up yet: ${placesOf([...begun], table.columns[0].locate)}.`,
  };
  return selectStudy(
    { ...study, warnings: [...study.warnings, ...(blueprint.roles.asOf === undefined ? [warning] : [])] },
    range(table.length).filter((row) => !begun.has(row)),
  );
}

function withEvents(study: StudyData): StudyData {
  const { data, blueprint, warnings } = study;
  if (data.event.includes(1)) return study;
  const by = blueprint.roles.asOf === undefined ? "" : " by `asOf`";
  throw new TcsurvError(
    "no-events",
    warnings.find(({ code }) => code === "event-value")?.message ??
      `No row has an event in column ${quoted(blueprint.roles.event)}${by}. Check the column, or set \`eventValue\`.`,
  );
}

export function eventsIn(study: StudyData): { events: number; subjects?: number } {
  const { data, subjects } = study;
  const events = casesIn(
    study,
    range(data.time.length).filter((row) => data.event[row]),
  );
  return subjects ? { events, subjects: new Set(subjects).size } : { events };
}

/** In a dated file: when each case came under observation, or in a history when its row began. */
export function entryDatesOf({ origins, cases: { rows, data } }: Dataset): Float64Array | undefined {
  return origins && gather(origins, rows).map((origin, i) => origin + (data.entry?.[i] ?? 0));
}
