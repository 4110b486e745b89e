import { range } from "@tcsurv/core/numerics";
import type { CaseData } from "@tcsurv/core/support";
import { caseCount, casesIn, type Dataset, eventsIn, lastRowsOf } from "@tcsurv/dataset/internal";
import { hashesOf, keepsCounts, overlapWith } from "../state/fingerprint.ts";
import { type FitRows, fitsOf, type ModelState } from "../state/state.ts";

// Whether a file holds the rows that a model was fitted on. `data` is its cases with their features.

/** Whether enough of the rows are the fit's to flatter it. */
export function holdsFitsRows(state: ModelState, dataset: Dataset, data: CaseData): boolean {
  const { byFeatures } = hashesOf(dataset, data);
  return fitsOf(state).some((fit) => holdsRowsOf(fit, dataset, byFeatures));
}

function holdsRowsOf(
  { rows, events, fingerprint }: FitRows,
  dataset: Dataset,
  byFeatures: Uint32Array,
): boolean {
  const isSameSize = caseCount(dataset.cases) === rows && eventsIn(dataset).events === events;
  if (!fingerprint) return isSameSize;
  if (keepsCounts(fingerprint.byFeatures, byFeatures, eventsIn(dataset).events / events)) return true;
  const { share, matches, byChance } = overlapWith(fingerprint.byFeatures, byFeatures);
  // Two small samples of one size often have as many events. Two large ones hardly ever do.
  if (isSameSize && (share > 0.9 || rows > 2000)) return true;
  // The fit's rows may have had many more events since, among which its own are few.
  const scale = byFeatures.length / events;
  const foundByChance = 1 - Math.max(0, 1 - byChance - 3 / events) ** scale;
  const holdsAll = matches >= 10 && matches > 0.9 * fingerprint.byFeatures.hashes.length;
  if (holdsAll && foundByChance < 0.6 && rows > 0.15 * caseCount(dataset.cases)) return true;
  // Rows with few distinct values match those of any other sample too.
  return byChance < 0.3 && matches >= 5 && share > 0.15 + 3 * byChance;
}

/** The day on which the fit's file stood: for an updated model, the latest of its files. */
export function fitDateOf(state: ModelState): number | undefined {
  const dates = fitsOf(state).flatMap(({ fitDate }) => fitDate ?? []);
  return dates.length > 0 ? Math.max(...dates) : undefined;
}

/** Whether a file goes on past the fit's, and is the same file up to then. To take another for it only leaves less to judge by. */
export function isLaterExport(state: ModelState, dataset: Dataset, data: CaseData): boolean {
  const { date = -Infinity } = dataset;
  return (
    date > (fitDateOf(state) ?? Infinity) &&
    fitsOf(state).some((fit) => goesOnFrom(fit, state, dataset, data))
  );
}

function goesOnFrom(fit: FitRows, state: ModelState, dataset: Dataset, data: CaseData): boolean {
  const { origins, date, data: recorded } = dataset;
  const { fitDate: then, rows, subjects = rows, events } = fit;
  const [first = 0] = state.blueprint.calendar ?? [];
  if (!origins || then === undefined || date === undefined) return false;
  const hadEnded = (row: number): boolean => origins[row] + recorded.time[row] <= then;
  const cases = lastRowsOf(dataset);
  const begun = casesIn(
    dataset,
    cases.filter((row) => origins[row] <= then),
  );
  const goesOn = casesIn(
    dataset,
    cases.filter((row) => !hadEnded(row)),
  );
  // The last dates of two samples of one period differ by a few cases, so a short step needs more proof.
  const isLater =
    date - then > 0.01 * (then - first) ||
    (state.fitDate !== undefined && state.blueprint.roles.studyEnd !== undefined);
  if (begun === 0 || goesOn === 0) return false;

  const ended = casesIn(
    dataset,
    cases.filter((row) => recorded.event[row] && hadEnded(row)),
  );
  const isNear = (count: number, fitted: number): boolean =>
    Math.abs(count - fitted) <= (isLater ? 3 + 0.03 * fitted : 0);
  if (isNear(begun, subjects) && isNear(ended, events)) return true;
  // An export may keep only the cases that were still running.
  const due = (begun * events) / subjects;
  if (isLater && due >= 10 && ended < 0.1 * due) return true;
  const { byDates } = fit.fingerprint ?? {};
  const past = range(data.time.length)
    .filter((i) => data.event[i])
    .map((i) => Number(origins[dataset.cases.rows[i]] + data.time[i] <= then));
  const hashes = hashesOf(dataset, data).byDates?.filter((_, k) => past[k]);
  if (!byDates || !hashes) return false;
  const { share, matches, byChance } = overlapWith(byDates, hashes);
  return (
    matches >= 5 && (share > Math.min(0.8, 0.15 + 3 * byChance) || matches > 0.8 * byDates.hashes.length)
  );
}
