import { TcsurvError, type Warning } from "@tcsurv/core";
import { counted, greatest, withDismissed } from "@tcsurv/core/support";
import type { OutcomeOptions } from "@tcsurv/dataset";
import {
  type AtRisk,
  atRisk,
  type ColumnTable,
  casesIn,
  dateText,
  Lives,
  looksLikeDate,
  originColumnOf,
  placesOf,
  readStudy,
  readSurvived,
  type StudyData,
} from "@tcsurv/dataset/internal";
import type { SurvivedOptions } from "../state/cases.ts";
import { laterStudy } from "../state/later-file.ts";
import type { ModelState } from "../state/state.ts";

/** A study, and which of its cases are running. */
export interface RunningCases extends Pick<AtRisk, "ages" | "ended" | "lost"> {
  readonly study: StudyData;
  readonly rows: Int32Array;
  /** The day to which the `ages` count, if they come from dates. */
  readonly date?: number;
  /** Whether the file says for how long its cases were followed. */
  readonly isTimed: boolean;
  readonly warnings: readonly Warning[];
}

export function runningIn(study: StudyData): RunningCases {
  const { running, ages, ended, lost, presumed } = atRisk(study);
  const { date, blueprint, table } = study;
  const unseen = lost.length > 0 ? lost : presumed;
  const warnings: Warning[] = [];
  if (unseen.length > 0 && date !== undefined) {
    const treatment =
      lost.length > 0
        ? "They were taken to have left, and are not forecast."
        : "They were taken to be running still, though some may have ended since.";
    warnings.push({
      code: "last-seen",
      message: `${counted(casesIn(study, unseen), "case")} had no event, but follow-up stopped before ${dateText(date, blueprint.unit)}: ${placesOf([...unseen], table.columns[0].locate)}. ${treatment}`,
    });
  }
  return { study, rows: running, ages, ended, lost, date, isTimed: true, warnings };
}

/** An export need not have every kind of event, and the fit has already said how its codes are read. */
const unremarkable = [
  "event-value",
  "competing-value",
  "competing-events",
  "event-coding",
  "event-direction",
  "instant-exit",
  "dismissed",
];

/** With `survived`, that says how long each case has lasted. Otherwise its dates do, or its own time. */
export function readRunning(
  state: ModelState,
  file: ColumnTable,
  { survived: given, ...named }: SurvivedOptions & Pick<OutcomeOptions, "asOf" | "where" | "missing">,
): RunningCases {
  if (!state.takesSurvived)
    throw new TcsurvError(
      "bad-model",
      "This model was saved by an earlier tcsurv, which cannot forecast. Fit it again.",
    );
  if (given !== undefined && named.asOf !== undefined)
    throw new TcsurvError("bad-option", "Give either `asOf` or `survived`, and not both.");
  const isDate = typeof given === "string" && !file.has(given) && looksLikeDate(given);
  const survived = isDate ? undefined : given;
  const asOf = isDate ? given : named.asOf;
  const warnings: Warning[] = [];
  const { table, blueprint } = laterStudy(state, file, { ...named, asOf }, warnings);
  const { roles } = blueprint;
  const isTimed = survived === undefined || table.has(roles.start ?? (roles.time as string));
  const read = (allEnded?: boolean): StudyData =>
    readStudy(
      table,
      { ...blueprint, roles: { ...roles, groups: undefined } },
      { outcomes: isTimed ? "optional" : "untimed", areRunning: !allEnded },
    );

  // Where every case of the fit had ended, only dates can show which of these have.
  const isDated =
    survived === undefined &&
    originColumnOf(state.blueprint) !== undefined &&
    state.blueprint.calendar !== undefined;
  let study = read(isDated);
  if (roles.event === "" && !isDated && survived === undefined) {
    if (areTheFitsRows(study, state)) study = read(true);
    else
      warnings.push({
        code: "all-running",
        message:
          "Every case of the fit had ended, so no column says which of these have. All were taken to be running.",
      });
  }
  const remarks = withDismissed(study.warnings, roles.dismiss).filter(
    ({ code }) => !unremarkable.includes(code),
  );
  if (survived !== undefined) {
    // They have lasted as long as the user says, whenever they were last seen.
    const running = runningIn({ ...study, date: undefined });
    const fitted = { ...state.blueprint, dateOrder: roles.dateOrder };
    const ages = readSurvived(
      study.table.select(running.rows),
      survived,
      fitted,
      new Lives().add(study.table, fitted),
    );
    return { ...running, ages, isTimed, warnings: [...warnings, ...remarks] };
  }
  if (asOf === undefined && study.date !== undefined)
    warnings.push({
      code: "as-of",
      message: `The forecast starts from ${dateText(study.date, study.blueprint.unit)}, the latest date in the file. If it was taken later, give \`asOf\`.`,
    });
  const running = runningIn(study);
  return { ...running, warnings: [...warnings, ...running.warnings, ...remarks] };
}

function areTheFitsRows(study: StudyData, { record }: ModelState): boolean {
  const { rows, observed = [] } = record();
  const longest = Math.max(...observed.map(({ curve }) => curve[curve.length - 1].time));
  return (
    casesIn(
      study,
      study.ids.map((_, row) => row),
    ) === rows && greatest(study.data.time) === longest
  );
}
