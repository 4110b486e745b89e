import { TcsurvError } from "@tcsurv/core";
import { range } from "@tcsurv/core/numerics";
import { withoutNoise } from "@tcsurv/core/support";
import { dateText, exactDateText } from "../outcome/dated.ts";
import { isValue } from "../table/objects.ts";
import { type StudyData, selectStudy } from "./study.ts";

/** Only what happened after a date: the cases that were running then are left-truncated at the age that they had. */
export function followedSince(study: StudyData, date: number): StudyData {
  const { data, origins, subjects, table, blueprint } = study;
  if (!origins) return study;
  const ages = origins.map((origin) => withoutNoise(date - origin, date));
  const rows = range(table.length).filter((row) => data.time[row] - ages[row] > 1e-12 * Math.abs(date));
  if (!rows.some((row) => data.event[row]))
    throw new TcsurvError(
      "no-events",
      `No event has happened since ${dateText(date, blueprint.unit)}, so there is nothing to learn from. Keep the model, and try again on a later export.`,
    );
  // The fit is then as one with that `entry`. A history or a column of entries already says when each case came in.
  const { entry } = blueprint.roles;
  const takesDate = !subjects && (entry === undefined || isValue(table, entry));
  const isLatest = !data.entry?.some((entered, row) => entered > Math.max(0, ages[row]));
  const roles = {
    ...blueprint.roles,
    ...(takesDate && isLatest && { entry: exactDateText(date, blueprint.unit) }),
  };
  return selectStudy(
    {
      ...study,
      blueprint: { ...blueprint, roles },
      data: { ...data, entry: ages.map((age, row) => Math.max(age, data.entry?.[row] ?? 0)) },
    },
    rows,
  );
}
