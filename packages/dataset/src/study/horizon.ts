import { TcsurvError } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { counted } from "@tcsurv/core/support";
import { placesOf } from "../table/column.ts";
import { type StudyData, selectStudy } from "./study.ts";

/** Administrative censoring: the study with its follow-up stopped at the age `horizon`, if it has one. */
export function withinHorizon(study: StudyData): StudyData {
  const { data, table, subjects, lastWell, blueprint } = study;
  const { horizon } = blueprint.roles;
  if (horizon === undefined) return study;
  const isLater = (row: number): boolean => data.time[row] > horizon * (1 + 1e-12);
  const cut = (times: Float64Array): Float64Array => times.map((time) => Math.min(time, horizon));
  const untilThen = (marks: Uint8Array): Uint8Array => marks.map((mark, row) => (isLater(row) ? 0 : mark));
  const isWatched = (row: number): boolean => (data.entry?.[row] ?? 0) < horizon;
  const rows = range(table.length);
  const kept = rows.filter(isWatched);
  if (kept.length === 0)
    throw new TcsurvError(
      "too-few-rows",
      "Every case entered after the `horizon`. Give a later one, as an age in the unit of time.",
    );
  // A history's later rows are only follow-up that has stopped.
  const watched = new Set(Array.from(kept, (row) => subjects?.[row] ?? row));
  const unwatched = [...rows].filter((row) => !watched.has(subjects?.[row] ?? row));
  const message = `Left out ${counted(unwatched.length, "row")} that entered at the \`horizon\` or later: ${placesOf(unwatched, table.columns[0].locate)}.`;
  const stopped = {
    ...study,
    data: {
      ...data,
      time: cut(data.time),
      event: untilThen(data.event),
      competed: data.competed && untilThen(data.competed),
      censoringTime: data.censoringTime && cut(data.censoringTime),
    },
    lastWell: lastWell && cut(lastWell),
    warnings: [...study.warnings, ...(unwatched.length > 0 ? [{ code: "rows-left-out", message }] : [])],
  };
  return selectStudy(stopped, kept);
}
