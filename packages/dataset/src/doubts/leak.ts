import type { Features, SurvivalData, Warning } from "@tcsurv/core";
import { gather, groupRows, range } from "@tcsurv/core/numerics";
import { isDoubt, subsample, withDismissed } from "@tcsurv/core/support";
import { type ColumnEncoding, type Encoding, encode, featureNames } from "../features/encoding.ts";
import { inYears } from "../outcome/dated.ts";
import type { StudyData } from "../study/study.ts";
import { type Outcomes, uncutOutcomes } from "../study/uncut.ts";
import type { ColumnTable } from "../table/table.ts";
import { afterEventLeak } from "./after-event.ts";
import { companionsOf } from "./companions.ts";
import { asOneDoubt, type Leak } from "./leak-advice.ts";
import { endsOtherwise, oneOutcomeLeak } from "./one-outcome.ts";
import { totalLeaks } from "./running-total.ts";
import type { Observed, Suspect } from "./suspect.ts";
import { timeLeak } from "./time-copy.ts";
import { splitLeak } from "./time-split.ts";
import { type TimeWithinLife, timesWithinLife } from "./within-life.ts";

const mostRows = 5000;

/** A column that an option such as `by` names. */
export interface Divider {
  readonly option: string;
  readonly column: ColumnEncoding;
}

interface Columns {
  readonly encoding: Encoding;
  /** Those that divide the cases, and so must be known at the start even if they are no features. */
  readonly dividers: readonly Divider[];
  /** Those that another doubt is about. */
  readonly explained: readonly (string | undefined)[];
  /** Those that were left out as dates, and not by the user. */
  readonly dates: readonly string[];
}

/**
 * Target leakage: columns that will not be known when a bound is wanted. `data` has the landmark and the features of
 * each of the study's rows.
 */
export function leakDoubts(
  study: StudyData & { readonly file: ColumnTable },
  data: SurvivalData,
  { encoding, dividers, explained, dates }: Columns,
): Warning[] {
  const { rows } = subsample({}, range(data.time.length), mostRows, "leaks");
  const cut = { ...data, ends: study.data.time };
  // The other columns were written with the whole of each life in view, however soon the study stops it.
  const uncut = uncutOutcomes(study, study.file);
  const sample = observedOn(rows, study, { ...cut, ...uncut });
  const isEncoded = (name: string): boolean => encoding.some((column) => column.name === name);
  const others = dividers.map(({ column }) => column).filter(({ name }) => !isEncoded(name));
  const suspects = [
    ...suspectsOn(rows, data.features, encoding),
    ...suspectsOn(range(rows.length), encode(others, study.table.select(rows)), others),
  ];
  const reasons = new Map([
    ...reasonsFor(suspects, sample),
    ...(uncut ? reasonsFor(suspects, observedOn(rows, study, cut)) : []),
  ]);
  const flags = encoding.filter(({ kind }) => kind === "flag").map(({ name }) => name);
  const leaks = new Map<string, Leak>();
  for (const [suspect, seen] of reasons) {
    const { name } = suspect;
    leaks.set(name, { name, seen, mayCompete: flags.includes(name) && endsOtherwise(suspect, sample) });
  }

  const { dismiss } = study.blueprint.roles;
  const doubtOf = (name: string): Warning =>
    withDismissed([{ code: "leak", columns: [name], message: "" }], dismiss)[0];
  const isFeature = ({ name }: TimeWithinLife): boolean => suspects.some((suspect) => suspect.name === name);
  const times = timesWithinLife(study, rows, sample, (uncut ?? cut).ends).filter(
    ({ name }) => !explained.includes(name),
  );
  // The features come first, so that another column is named only for what it adds.
  for (const time of times.sort((a, b) => Number(isFeature(b)) - Number(isFeature(a)))) {
    const { name, seen } = time;
    const isNew = (other: string): boolean => !leaks.get(other)?.time && !leaks.get(other)?.goesWith;
    const companions = isDoubt(doubtOf(name))
      ? companionsOf(time, suspects, sample, study).filter(isNew)
      : [];
    // A total passes for a time in another unit, and the true time of the event for a later endpoint.
    const isOtherwise = leaks.has(name) && (time.isLater || (time.ratio !== 1 && time.isAlwaysFilled));
    if (isOtherwise && companions.length === 0) continue;
    if (isFeature(time) || (dates.includes(name) && (companions.length > 0 || time.mayMoveCurve)))
      leaks.set(name, { name, seen, time });
    for (const companion of companions) leaks.set(companion, { name: companion, seen, goesWith: name });
  }

  const found = study.table.names.flatMap((name) =>
    explained.includes(name) ? [] : (leaks.get(name) ?? []),
  );
  const open = found
    .filter(({ name }) => isDoubt(doubtOf(name)))
    .map((leak) => ({
      ...leak,
      dividesAs: dividers.find(({ column }) => column.name === leak.name)?.option,
      onlyDivides: others.some(({ name }) => name === leak.name),
    }));
  return [
    ...(open.length > 0 ? [asOneDoubt(open, study)] : []),
    ...found.map(({ name }) => doubtOf(name)).filter((warning) => !isDoubt(warning)),
  ];
}

function observedOn(
  rows: Int32Array,
  study: StudyData,
  { time, entry, event, clusters, ends }: SurvivalData & Outcomes,
): Observed {
  const { origins, subjects, blueprint } = study;
  return {
    // A feature known at entry may well go with the exit time, as age does. It cannot know the time between them.
    time: Float64Array.from(rows, (row) => time[row] - (entry?.[row] ?? 0)),
    event: gather(event, rows),
    entry: entry && gather(entry, rows),
    exit: gather(time, rows),
    ends: subjects && gather(ends, rows),
    years:
      origins &&
      Float64Array.from(rows, (row) =>
        Math.floor(inYears(origins[row] + (entry?.[row] ?? 0), blueprint.unit)),
      ),
    apart: clusters
      ? Int32Array.from(groupRows(gather(clusters, rows)).values(), ([first]) => first)
      : range(rows.length),
  };
}

function suspectsOn(rows: Int32Array, features: Features, encoding: Encoding): Suspect[] {
  let end = 0;
  return encoding.map((column): Suspect => {
    const start = end;
    end += featureNames(column).length;
    const over = (from: number, to: number): Float64Array => {
      const totals = new Float64Array(rows.length);
      for (let i = 0; i < rows.length; i++)
        for (let j = from; j < to; j++) totals[i] += features.values[rows[i] * features.columns + j];
      return totals;
    };
    const views = Array.from(range(end - start), (j) => over(start + j, start + j + 1));
    const isMissing = column.marksMissing ? views[views.length - 1] : undefined;
    // The sum of a category's indicators tells its most common level from the rest.
    if (column.kind === "category")
      return { name: column.name, views: [...views, over(start, end)], isMissing };
    const amounts = views[0].map((value, i) => (isMissing?.[i] ? Number.NaN : value));
    return { name: column.name, views, isMissing, amounts: column.kind === "number" ? amounts : undefined };
  });
}

/** How each column gives the outcome away, of those that do. */
function reasonsFor(suspects: readonly Suspect[], sample: Observed): Map<Suspect, string> {
  const reasons = new Map<Suspect, string>();
  for (const suspect of suspects) {
    const reason =
      timeLeak(suspect, sample) ??
      afterEventLeak(suspect, sample) ??
      oneOutcomeLeak(suspect, sample) ??
      splitLeak(suspect, sample);
    if (reason) reasons.set(suspect, reason);
  }
  const others = suspects.filter((suspect) => !reasons.has(suspect));
  return new Map([...reasons, ...totalLeaks(others, sample)]);
}
