import type { Remedy, Warning } from "@tcsurv/core";
import { stepReader } from "@tcsurv/core/contracts";
import { gather, range } from "@tcsurv/core/numerics";
import {
  greatest,
  listed,
  medianOf,
  percent,
  productLimit,
  quantile,
  quoted,
  rounded,
} from "@tcsurv/core/support";
import type { StudyData } from "../study/study.ts";
import type { TimeWithinLife } from "./within-life.ts";

/** A column that will not be known at the start. */
export interface Leak {
  readonly name: string;
  /** What shows it. For a companion, that is about the time that it goes with. */
  readonly seen: string;
  readonly mayCompete?: boolean;
  /** For a time within a life. */
  readonly time?: Pick<TimeWithinLife, "entries" | "mayBeEntry">;
  /** For a companion of one: the name of that. */
  readonly goesWith?: string;
  /** The option, such as `by`, that divides the cases by it. */
  readonly dividesAs?: string;
  /** Whether it is no feature besides, so that excluding it would change nothing. */
  readonly onlyDivides?: boolean;
}

const namesOf = (leaks: readonly Leak[]): string[] => leaks.map(({ name }) => name);
const shown = (leaks: readonly Leak[]): string => listed(namesOf(leaks).map(quoted));
const byExcluding = (leaks: readonly Leak[]): string =>
  leaks.every(({ onlyDivides }) => onlyDivides) ? "" : " with `exclude`";
/** Each costs a curve, and more would only bewilder. */
const mostEntries = 3;

/** So that one answer settles them all. Each reading of the columns is a remedy. */
export function asOneDoubt(leaks: readonly Leak[], study: StudyData): Warning {
  const without = (settled: readonly Leak[]): Remedy => {
    const exclude = namesOf(leaks.filter((leak) => !settled.includes(leak) && !leak.onlyDivides));
    return exclude.length > 0 ? { exclude } : {};
  };
  const maybeCompeting = leaks.filter(({ mayCompete }) => mayCompete);
  const later = leaks.filter(({ time, goesWith }) => time || goesWith !== undefined);
  const plain = leaks.filter((leak) => !later.includes(leak));
  const entrants = later
    .filter(({ time }) => time?.entries)
    .slice(0, mostEntries)
    .map((leak) => ({ leak, entries: leak.time?.entries?.() as Float64Array }))
    .filter(({ entries }) => !entries.some(Number.isNaN));
  const sentences = [
    ...(later.length > 0 ? [findingOf(later), ...readingsOf(later, entrants, study)] : []),
    ...(plain.length > 0 ? [givenAway(plain)] : []),
    ...(maybeCompeting.length > 0
      ? [`If ${shown(maybeCompeting)} marks a competing event, name it as \`competing\` instead.`]
      : []),
    ...leaks.flatMap(({ name, dividesAs }) =>
      dividesAs
        ? `Groups that are formed after the start cannot be compared, so take ${quoted(name)} out of \`${dividesAs}\`; \`exclude\` does not do that.`
        : [],
    ),
  ];
  const asEntries = entrants.map(({ leak, entries }) => ({
    entry: leak.name,
    ...(entries.every(Number.isFinite) ? {} : { dropBadRows: true }),
    // What goes with an entry is known by then.
    ...without([leak, ...later.filter(({ goesWith }) => goesWith === leak.name)]),
  }));
  return {
    code: "leak",
    columns: namesOf(leaks),
    remedies: [
      ...(maybeCompeting.length > 0
        ? [{ competing: namesOf(maybeCompeting), ...without(maybeCompeting) }]
        : []),
      ...(leaks.every(({ onlyDivides }) => onlyDivides) ? [] : [without([])]),
      ...asEntries,
    ],
    message: sentences.join(" "),
  };
}

function givenAway(leaks: readonly Leak[]): string {
  const seen =
    leaks.length === 1
      ? `Column ${shown(leaks)} GIVES AWAY THE OUTCOME: it ${leaks[0].seen}. Unless it is`
      : `These columns GIVE AWAY THE OUTCOME: ${leaks.map((leak) => `${quoted(leak.name)} ${leak.seen}`).join("; ")}. Unless they are`;
  return `${seen} known at the start of follow-up, the bounds are worthless for new cases. Leave ${leaks.length === 1 ? "it" : "them"} out${byExcluding(leaks)}.`;
}

function findingOf(later: readonly Leak[]): string {
  const times = new Map(later.map(({ name, goesWith = name, seen }) => [goesWith, seen]));
  return Array.from(times, ([name, seen]) => {
    const companions = later.filter(({ goesWith }) => goesWith === name);
    const also =
      companions.length > 0
        ? `, and ${shown(companions)} ${companions.length > 1 ? "go" : "goes"} with it`
        : "";
    return `Column ${quoted(name)} ${seen}, so it looks like the time of something that happened after the start${also}.`;
  }).join(" ");
}

function readingsOf(
  later: readonly Leak[],
  entrants: readonly { leak: Leak; entries: Float64Array }[],
  study: StudyData,
): string[] {
  const [asItIs, ...withEntries] = curveWords(
    study,
    entrants.map(({ entries }) => entries),
  );
  const asEntry = entrants.map(
    ({ leak }, k) =>
      `If cases are in the file only because they were event-free until ${quoted(leak.name)} (left truncation), give it as \`entry\`${withEntries[k]}.`,
  );
  const unwritten = later.filter(
    (leak) => leak.time?.mayBeEntry && !entrants.some((one) => one.leak === leak),
  );
  const clock = study.origins ? "as the start is written" : "in the time's unit";
  return [
    `If that is a later treatment or another endpoint, it is not known at the start, and its effect would be false: leave out ${shown(later)}${byExcluding(later)}${asItIs}.`,
    ...asEntry,
    ...(unwritten.length > 0
      ? [
          `If cases are in the file only because they were event-free until then (left truncation), leaving it out makes the times look too long: write it for every row, ${clock}, and give it as \`entry\`.`,
        ]
      : []),
    "To learn a treatment's effect, write a history: split each case's row at that time, and name the cases as `subject`.",
  ];
}

/** What the curve is like as the study stands, and then with each of some entries. A history's or a competing event's is not as simple. */
function curveWords({ data, counts, subjects }: StudyData, entries: readonly Float64Array[]): string[] {
  if (subjects || data.competed) return [data.entry, ...entries].map(() => "");
  const weights = data.weights.map((weight, row) => weight * (counts?.[row] ?? 1));
  const curves = [data.entry, ...entries].map((entry) => {
    const rows = range(weights.length).filter(
      (row) => !entry || entry[row] === 0 || entry[row] < data.time[row],
    );
    return productLimit({
      time: gather(data.time, rows),
      event: gather(data.event, rows),
      weights: gather(weights, rows),
      entry: entry && gather(entry, rows),
    });
  });
  const medians = curves.map(({ times, values }) => medianOf(times, values, greatest(data.time)));
  if (medians.every((median) => median !== null))
    return medians.map((median) => `, for a median of ${rounded(median)}`);
  const at = Number(quantile(data.time.toSorted(), 0.5).toPrecision(2));
  return curves.map(
    (curve) => `, by which ${percent(stepReader(curve, 1, Float64Array.of(at))[0], 0)} last beyond ${at}`,
  );
}
