import type { CaseData } from "@tcsurv/core/support";
import { dateText } from "../outcome/dated.ts";
import type { ColumnTable } from "../table/table.ts";
import { ifReadable } from "./endings.ts";
import { landmarksOf } from "./landmarks.ts";
import { readStudy } from "./read-study.ts";
import type { StudyData } from "./study.ts";

/** How each of a study's rows ends: as a landmark, and in `ends` as a stretch of its own. */
export interface Outcomes extends Pick<CaseData, "time" | "event"> {
  readonly ends: Float64Array;
}

/** The rows' outcomes before `asOf` or `horizon` cut them short. Undefined if neither did, or if the rest of the file cannot be read. */
export function uncutOutcomes(study: StudyData, file: ColumnTable): Outcomes | undefined {
  const { blueprint, ids, date = 0, latest = date } = study;
  const { roles, unit } = blueprint;
  const isCutAtDate = roles.asOf !== undefined && latest > date;
  if (!isCutAtDate && roles.horizon === undefined) return undefined;
  // Some date is still needed, since it may be all that closes the open ends.
  const asOf = isCutAtDate ? dateText(latest, unit) : roles.asOf;
  const whole = ifReadable(() =>
    readStudy(file, { ...blueprint, roles: { ...roles, asOf, horizon: undefined, dropBadRows: true } }),
  );
  if (!whole) return undefined;
  const places = new Map(Array.from(whole.ids, (id, row) => [id, row]));
  const restored = <Values extends Float64Array | Uint8Array>(cut: Values, all: Values): Values =>
    cut.map((value, row) => all[places.get(ids[row]) ?? -1] ?? value) as Values;
  const [own, full] = [study, whole].map(landmarksOf);
  return {
    time: restored(own.time, full.time),
    event: restored(own.event, full.event),
    ends: restored(study.data.time, whole.data.time),
  };
}
