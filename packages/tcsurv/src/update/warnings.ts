import type { Remedy, Warning } from "@tcsurv/core";
import { sum } from "@tcsurv/core/numerics";
import { isDoubt, listed, lowerBoundText, quoted, withDismissed } from "@tcsurv/core/support";
import type { OutcomeOptions } from "@tcsurv/dataset";
import { type Dataset, inUnit, roleList } from "@tcsurv/dataset/internal";
import type { Evaluation } from "@tcsurv/report";
import type { ModelState } from "../state/state.ts";
import { coversYear } from "./heritage.ts";

/** These were about the old rows alone, and the new ones answer them afresh. Any other doubt is about how the study is read, which has not changed. */
const ofOldRows: readonly string[] = [
  "calendar-drift",
  "few-clusters",
  "few-rows",
  "group-censoring",
  "late-reporting",
  "missing-early-events",
  "part-year",
  "seen-rows",
  "unsupported-trend",
];

/** What there is to say of an update, beyond what any fit says. */
export function updateWarnings(old: ModelState, updated: ModelState, dataset: Dataset): Warning[] {
  const subjectOf = ({ code, columns }: Warning): string => JSON.stringify([code, columns]);
  const raisedAgain = new Set(updated.warnings.map(subjectOf));
  const standing = old.warnings.filter(
    (warning) =>
      isDoubt(warning) && !ofOldRows.includes(warning.code) && !raisedAgain.has(subjectOf(warning)),
  );
  return withDismissed(
    [
      ...standing,
      ...unknownRows(old, updated),
      ...partYear(old, dataset),
      ...absentGroups(old, updated),
      ...shortFollowUp(old, updated),
    ],
    dataset.blueprint.roles.dismiss,
  );
}

/** Populations seldom differ so much in their hazard, and units of time nearly always do. */
const farOff = 6;

/** An update absorbs a change of unit as it would one of population, and the next file may be in the old unit again. */
export function otherUnits({ warnings, model, events }: Evaluation, { record }: ModelState): Warning[] {
  const found: Warning[] = [];
  const columns = warnings.find(({ code }) => code === "out-of-range")?.columns;
  if (columns) {
    const message = `Many of these rows lie outside the range that the old model saw in ${listed(columns.map(quoted))}. If the unit has changed, convert them and update again: the updated model takes later files to be like this one.`;
    found.push({ code: "out-of-range", columns, message });
  }
  const groups = model.calibration.flatMap(({ rows, predicted, observed }) =>
    observed === null ? [] : { rows, predicted, observed },
  );
  const hazardOf = (figure: "predicted" | "observed"): number =>
    -Math.log(sum(groups.map((group) => group.rows * group[figure])) / sum(groups.map(({ rows }) => rows)));
  const ratio = hazardOf("observed") / hazardOf("predicted");
  if (events >= 20 && (ratio > farOff || ratio < 1 / farOff)) {
    const { unit } = record();
    const message = `These cases have the event far ${ratio > 1 ? "sooner" : "later"} than the old model expects. Check that their times are in ${unit ?? "the same unit as its own"}; if not, convert them and update again.`;
    found.push({ code: "time-unit", message });
  }
  return found;
}

/** A file that holds all the old rows has at least as many rows and events. */
function unknownRows({ fingerprint, record }: ModelState, updated: ModelState): Warning[] {
  const { rows, events, update } = updated.record();
  if (fingerprint || update?.since || rows < record().rows || events < record().events) return [];
  const message =
    "The old model was saved by an earlier tcsurv, and cannot tell its own rows from others. If this file holds them, the promise is not earned: give only the new rows, or fit afresh.";
  return [{ code: "seen-rows", message }];
}

function partYear({ season, warnings }: ModelState, dataset: Dataset): Warning[] {
  if (!(season || warnings.some(({ code }) => code === "part-year")) || coversYear(dataset)) return [];
  const message =
    "The hazard has a season, and these rows were followed through only part of a year. The bounds and forecasts are for that time of year alone. Update on a whole year, or fit afresh on the whole export.";
  return [{ code: "part-year", message }];
}

function absentGroups({ grouping: before }: ModelState, { grouping }: ModelState): Warning[] {
  if (!before || !grouping) return [];
  const present = new Set([...grouping.levels, ...grouping.pooled]);
  const absent = before.levels
    .slice(0, before.pooled.length > 0 ? -1 : undefined)
    .filter((level) => !present.has(level));
  if (absent.length === 0) return [];
  const message = `No new row has ${listed(absent.map(quoted))} in ${quoted(grouping.column)}, so the updated model promises nothing for such cases. Keep the old model for them.`;
  return [{ code: "small-groups", message, columns: [grouping.column], values: absent }];
}

/** An old curve may reach further, but only the new rows can vouch for a bound. */
function shortFollowUp({ curves: before }: ModelState, { curves, record }: ModelState): Warning[] {
  const { bounds, update } = record();
  const reach = curves.times[curves.times.length - 1];
  const isCut = bounds.limitedBy["follow-up"] + bounds.limitedBy.censoring > 0.25 * bounds.rows;
  if (!isCut || reach > 0.5 * before.times[before.times.length - 1]) return [];
  const way = update?.since
    ? "For later bounds, update the same old model once more time has passed, or fit afresh on the whole export."
    : "For later bounds, update the same old model once they have been followed for longer.";
  const message = `The new rows were followed for at most ${inUnit(lowerBoundText(reach), record())}, so no bound lies further ahead than that. ${way}`;
  return [{ code: "short-follow-up", message }];
}

/** With only the remedies that an update can take, and a word on any others. */
export function forUpdate(warning: Warning, roles: OutcomeOptions, options: readonly string[]): Warning {
  const fixed = roleList.flatMap(([name, { carries }]) =>
    carries === "modelled" && roles[name] === undefined ? name : [],
  ) as string[];
  const isTaken = (remedy: Remedy): boolean =>
    Object.keys(remedy).every((name) => options.includes(name) && !fixed.includes(name));
  const { remedies = [], ...rest } = warning;
  if (remedies.every(isTaken)) return warning;
  const taken = remedies.filter(isTaken);
  return {
    ...rest,
    message: `${warning.message} An update keeps the model's features and kind of promise; to change those, fit afresh.`,
    ...(taken.length > 0 && { remedies: taken }),
  };
}
