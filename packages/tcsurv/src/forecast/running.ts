import { TcsurvError, type Warning } from "@tcsurv/core";
import { gather, range } from "@tcsurv/core/numerics";
import { counted, greatest, withDismissed } from "@tcsurv/core/support";
import type { OutcomeOptions } from "@tcsurv/dataset";
import {
  type AtRisk,
  atRisk,
  type BlueprintSoFar,
  beginsAtFirstRow,
  type ColumnTable,
  casesIn,
  dateText,
  ifReadable,
  Lives,
  lastRowsOf,
  looksLikeDate,
  placesOf,
  type ReadingNeeds,
  readMonth,
  readStudy,
  readSurvived,
  rowsMeeting,
  type StudyData,
  selectStudy,
  termDoubts,
} from "@tcsurv/dataset/internal";
import type { CaseReading, SurvivedOptions } from "../state/cases.ts";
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
  const { running, ages, ended, lost, unseen, isPresumed } = atRisk(study);
  const { date, blueprint, table } = study;
  const warnings: Warning[] = [];
  if (unseen.length > 0 && date !== undefined) {
    const treatment = !isPresumed
      ? "They were taken to have left, and are not forecast."
      : "They were taken to be still at risk, though some may have had the event since.";
    warnings.push({
      code: "last-seen",
      message: `${counted(casesIn(study, unseen), "case")} had no event, but follow-up stopped before ${dateText(date, blueprint.unit)}: ${placesOf([...unseen], table.columns[0].locate)}. ${treatment}`,
    });
  }
  return { study, rows: running, ages, ended, lost, date, isTimed: true, warnings };
}

/** How the running cases, or some `places` among them, are to be read. */
export function readingOf({ study, ages, date }: RunningCases, places?: Int32Array): CaseReading {
  return {
    survived: places ? gather(ages, places) : ages,
    today: date,
    dateOrder: study.blueprint.dateOrder,
  };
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
  {
    survived: given,
    ...named
  }: SurvivedOptions & Pick<OutcomeOptions, "asOf" | "horizon" | "where" | "missing">,
): RunningCases {
  if (!state.takesSurvived)
    throw new TcsurvError(
      "bad-model",
      "This model was saved by an earlier tcsurv, which cannot forecast. Fit it again.",
    );
  if (given !== undefined && named.asOf !== undefined)
    throw new TcsurvError("bad-option", "Give either `asOf` or `survived`, and not both.");
  const isDate =
    typeof given === "string" &&
    !file.has(given) &&
    (looksLikeDate(given) || (state.blueprint.unit === "months" && readMonth(given) > 0));
  const survived = isDate ? undefined : given;
  const asOf = isDate ? given : named.asOf;
  const warnings: Warning[] = [];
  const { table, blueprint } = laterStudy(state, file, { ...named, asOf }, warnings);
  const { roles } = blueprint;
  const isTimed = survived === undefined || table.has(roles.start ?? (roles.time as string));
  const read = (ended?: "none" | "all"): StudyData =>
    readExport(
      table,
      { ...blueprint, roles: { ...roles, groups: undefined } },
      { outcomes: isTimed ? "optional" : "untimed", ended },
      warnings,
    );

  // Where every case of the fit had ended, only dates can show which of these have.
  const isDated = isTimed && state.blueprint.calendar !== undefined;
  let study = read(isDated ? undefined : "none");
  if (roles.event === "" && isTimed && areTheFitsRows(study, state)) study = read("all");
  else if (roles.event === "" && !isDated && survived === undefined) warnings.push(allRunning);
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
    return withTermDoubts({
      ...beforeHorizon({ ...running, ages }),
      isTimed,
      warnings: [...warnings, ...remarks],
    });
  }
  refuseLoneRows(study);
  if (asOf === undefined && study.date !== undefined)
    warnings.push({
      code: "as-of",
      message: `The forecast starts from ${dateText(study.date, study.blueprint.unit)}, the latest date in the file. If it was taken later, give \`asOf\`.`,
    });
  const running = runningIn(study);
  return withTermDoubts({ ...running, warnings: [...warnings, ...running.warnings, ...remarks] });
}

const allRunning = {
  code: "all-running",
  message:
    "Every case of the fit had had the event, so no column says which of these have. All were taken to be at risk.",
};

/** Among histories, `where` chooses subjects by their latest row. Only if the whole file makes no histories, as with several endpoints, does it choose rows. */
function readExport(
  file: ColumnTable,
  blueprint: BlueprintSoFar,
  needs: ReadingNeeds,
  warnings: Warning[],
): StudyData {
  const { roles } = blueprint;
  const whole =
    roles.subject !== undefined && roles.where && needs.outcomes === "optional"
      ? ifReadable(() => readStudy(file, { ...blueprint, roles: { ...roles, where: undefined } }, needs))
      : undefined;
  if (!whole?.subjects) return readStudy(file, blueprint, needs);
  const { table, subjects } = whole;
  const chosen = new Set(rowsMeeting(file, roles, warnings).sourceRows);
  const kept = new Set(
    Array.from(lastRowsOf(whole), (row) => (chosen.has(table.sourceRows?.[row] ?? row) ? subjects[row] : -1)),
  );
  return selectStudy(
    { ...whole, blueprint: { ...whole.blueprint, roles } },
    range(table.length).filter((row) => kept.has(subjects[row])),
  );
}

function refuseLoneRows({ blueprint, subjects = new Int32Array(0) }: StudyData): void {
  if (!beginsAtFirstRow(blueprint) || subjects.length === 0 || new Set(subjects).size < subjects.length)
    return;
  throw new TcsurvError(
    "bad-value",
    "Each subject has one row, which does not show how long it has been event-free. Give that time as `survived`, or give each subject's rows from its first.",
    { remedies: [{ survived: null }] },
  );
}

function beforeHorizon(running: RunningCases): RunningCases {
  const { study, rows, ages, lost } = running;
  const { horizon = Infinity } = study.blueprint.roles;
  return {
    ...running,
    rows: rows.filter((_, i) => ages[i] < horizon),
    ages: ages.filter((age) => age < horizon),
    lost: Int32Array.from([...lost, ...rows.filter((_, i) => ages[i] >= horizon)]),
  };
}

/** Only dates can show that cases which share the oldest age really began together. */
function withTermDoubts(running: RunningCases): RunningCases {
  const { study, rows, ages, date, warnings } = running;
  const { horizon, dismiss } = study.blueprint.roles;
  if (date !== undefined || horizon !== undefined) return running;
  return { ...running, warnings: [...warnings, ...withDismissed(termDoubts(study, rows, ages), dismiss)] };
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
