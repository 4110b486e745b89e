import { discreteLaw, exponentialLaw, gompertzLaw, type Law, lognormalLaw, never } from "./laws.ts";
import type { Setting } from "./setting.ts";

/** Two constant hazards, so that a Cox model of each is right. */
function hazards(
  own: (w: Float64Array) => number,
  other: (w: Float64Array) => number,
): Pick<Setting, "event" | "competing"> {
  const time = (w: Float64Array): Law => exponentialLaw(own(w) + other(w));
  return { event: time, competing: (w) => ({ chance: other(w) / (own(w) + other(w)), time: time(w) }) };
}

const isWide = (w: Float64Array): boolean => w[w.length - 1] < 0.4;

/** A tenth of the cases spread three times as widely as the rest, and no feature shows which. */
const wideGroup: Pick<Setting, "hidden" | "group" | "event"> = {
  hidden: 1,
  group: (w) => (isWide(w) ? "wide" : "narrow"),
  event: (w) => lognormalLaw(1 + w[0] / 2, isWide(w) ? 1.5 : 0.5),
};

const laterIfLongLived = ([w]: Float64Array): Law => lognormalLaw(w / 2, 0.8);
const driftOf = (w: Float64Array): number => 0.05 + w[1] / 20;

/** For the time survived, delayed entry, histories, groups, intervals and competing events. */
export const promiseSettings: readonly Setting[] = [
  // Weekly, with a third of the cases leaving at each yearly renewal, and few in between.
  {
    name: "renewals",
    features: 1,
    event: ([w]) => discreteLaw((week) => (week % 52 === 0 ? 0.33 : 0.008) * Math.exp((2 - w) / 4), 520),
    censoring: () => discreteLaw((week) => 1 / (261 - week), 260),
  },
  {
    name: "delayed-entry",
    features: 2,
    event: ([a, b]) => lognormalLaw(1.5 + a / 3 + b / 10, 0.6),
    entry: laterIfLongLived,
    censoring: ([, b]) => exponentialLaw(0.03 + b / 50),
  },
  // The one feature that is shown rises at a hidden rate, and the hazard with it.
  {
    name: "drifting",
    features: 2,
    event: (w) => gompertzLaw(0.01 * Math.exp(w[0] / 2), driftOf(w)),
    history: { every: 3, at: (w, time) => [w[0] / 2 + driftOf(w) * time] },
    censoring: () => exponentialLaw(0.03),
  },
  { name: "wide-group", features: 2, ...wideGroup, censoring: () => exponentialLaw(0.05) },
  {
    name: "uncensored",
    features: 3,
    event: ([a, b]) => lognormalLaw(1 + a / 2, (b + 2) / 6),
    censoring: () => never,
  },
  {
    name: "competing",
    features: 2,
    event: ([a]) => lognormalLaw(1 + a / 2, 0.7),
    competing: ([a, b]) => ({ chance: 0.2 + b / 10, time: lognormalLaw(0.5 + a / 2, 1) }),
    censoring: ([, b]) => exponentialLaw(0.03 + b / 50),
  },
  // In these two, as in selective-dropout, short-lived cases drop out far sooner, so ignoring the features misleads.
  {
    name: "selective-groups",
    features: 2,
    group: ([, b]) => (b < 1 ? "low" : "high"),
    event: ([a, b]) => lognormalLaw(0.75 * a + b / 10, 0.5),
    censoring: ([a]) => exponentialLaw(Math.exp(-0.8 * a)),
  },
  {
    name: "selective-competing",
    features: 1,
    ...hazards(
      ([w]) => 0.4 * Math.exp(-0.8 * w),
      ([w]) => 0.2 * Math.exp(-0.9 * w),
    ),
    censoring: ([w]) => exponentialLaw(2.5 * Math.exp(-1.2 * w)),
  },
  {
    name: "combined",
    features: 2,
    ...wideGroup,
    entry: ([w]) => lognormalLaw(w / 2 - 1, 0.8),
    competing: ([w]) => ({ chance: 0.3, time: lognormalLaw(1 + w / 2, 1) }),
    censoring: () => exponentialLaw(0.05),
    sampled: ([w]) => Math.exp(0.25 * (w - 4)),
    clusters: { sizes: 5, correlation: 0.36 },
  },
];
