import { type Model, modelFrom, TcsurvError } from "@tcsurv/core";
import { discreteLaw, exponentialLaw, type Law, lognormalLaw, roundedUp, uniformLaw } from "./laws.ts";
import { promiseSettings } from "./promise-settings.ts";
import type { Setting } from "./setting.ts";

const meanOfTen = (w: Float64Array): number => 0.126 * (w[0] + Math.sqrt(w[2] * w[4])) + 1;
const censoringOfTen = (w: Float64Array): Law => exponentialLaw(w[9] / 10 + 1 / 20);

const ofOneFeature: Pick<Setting, "features" | "event" | "censoring"> = {
  features: 1,
  event: ([w]) => lognormalLaw(1 + w / 2, 0.7),
  censoring: () => exponentialLaw(0.05),
};

function inClusters(name: string, sizes: number | number[]): Setting {
  return { name, ...ofOneFeature, clusters: { sizes, correlation: 0.36 } };
}

/** Settings 1 to 6 are those of Si and Qiu. */
const builtIn: readonly Setting[] = [
  {
    name: "1",
    features: 1,
    event: ([w]) => lognormalLaw(0.632 * w, 2),
    censoring: () => exponentialLaw(0.1),
  },
  {
    name: "2",
    features: 1,
    event: ([w]) => lognormalLaw(w > 2 ? 3 : w, 0.5),
    censoring: () => exponentialLaw(0.1),
  },
  {
    name: "3",
    features: 1,
    event: ([w]) => lognormalLaw(Math.min(w, 2), 0.5),
    censoring: ([w]) => exponentialLaw(0.25 + (6 + w) / 100),
  },
  {
    name: "4",
    features: 1,
    event: ([w]) => lognormalLaw(w > 2 ? 3 : 1.5 * w, 0.5),
    censoring: ([w]) => lognormalLaw(2 + (2 - w) / 50, 0.5),
  },
  // The paper's text gives setting 4, but its authors' code censors this much sooner.
  {
    name: "4-as-coded",
    features: 1,
    event: ([w]) => lognormalLaw(w > 2 ? 3 : 1.5 * w, 0.5),
    censoring: ([w]) => lognormalLaw(1 + (2 - w) / 50, 0.5),
  },
  { name: "5", features: 10, event: (w) => lognormalLaw(meanOfTen(w), 1), censoring: censoringOfTen },
  {
    name: "6",
    features: 10,
    event: (w) => lognormalLaw(meanOfTen(w), (w[1] + 2) / 4),
    censoring: censoringOfTen,
  },
  {
    name: "heavy-dropout",
    features: 1,
    event: ([w]) => lognormalLaw(1 + w / 2, 0.7),
    censoring: ([w]) => exponentialLaw(0.1 + w / 4),
  },
  {
    name: "whole-weeks",
    features: 1,
    event: ([w]) => roundedUp(lognormalLaw(1 + w / 2, 0.7)),
    censoring: () => roundedUp(exponentialLaw(0.05)),
  },
  {
    name: "rare-events",
    features: 1,
    event: ([w]) => lognormalLaw(2 + w / 2, 1),
    censoring: () => exponentialLaw(0.38),
  },
  // Short-lived rows drop out about 25 times as fast as long-lived ones, so ignoring the feature misleads.
  {
    name: "selective-dropout",
    features: 1,
    event: ([w]) => lognormalLaw(0.75 * w, 0.5),
    censoring: ([w]) => exponentialLaw(Math.exp(-0.8 * w)),
  },
  {
    name: "dependent-censoring",
    features: 1,
    event: ([w]) => lognormalLaw(1 + w / 2, 0.7),
    censoring: () => exponentialLaw(0.1),
    dependence: 0.7,
  },
  // The chance of reaching time 2 is 0.892, so a bound that moves up one step from 1 breaks the promise.
  {
    name: "whole-numbers",
    features: 0,
    event: () => roundedUp(exponentialLaw(0.114)),
    censoring: () => roundedUp(exponentialLaw(0.05)),
  },
  {
    name: "whole-numbers-grouped",
    features: 2,
    event: ([a, b]) => roundedUp(exponentialLaw(0.03 + 0.05 * Number(a > 2) + 0.05 * Number(b > 2))),
    censoring: () => roundedUp(exponentialLaw(0.05)),
    levels: 2,
  },
  {
    name: "noisy-features",
    features: 40,
    event: (w) => lognormalLaw(meanOfTen(w), 1),
    censoring: censoringOfTen,
  },
  // No single one of the first two features says anything, and a greedy tree finds them only by luck.
  {
    name: "interaction",
    features: 5,
    event: ([a, b, c]) => lognormalLaw(3 + 0.9 * Math.sign(a * b) + 0.3 * c, 0.8),
    censoring: () => uniformLaw(48),
    normal: true,
  },
  // Followed alike, with 7% events, nearly all among the frailest.
  {
    name: "frail-few",
    features: 2,
    event: ([w]) => exponentialLaw(Math.exp(2.2 * w - 9.1)),
    censoring: () => discreteLaw(() => 0, 1),
  },
  // The second feature is the time since joining, which all but fixes how long a case has been followed.
  {
    name: "subscriptions",
    features: 3,
    event: ([plan]) => lognormalLaw(1 + plan / 2, 1),
    censoring: ([, joined]) => lognormalLaw(Math.log(1 + 6 * joined), 0.02),
  },
  // Long-lived cases are taken 20 times as often as short-lived ones, whose spread is also the widest.
  {
    name: "survey",
    ...ofOneFeature,
    event: ([w]) => lognormalLaw(1 + w / 2, 1.2 - w / 5),
    sampled: ([w]) => Math.exp(0.75 * (w - 4)),
  },
  inClusters("equal-clusters", 20),
  inClusters(
    "zipf-clusters",
    Array.from({ length: 80 }, (_, k) => 90 / (k + 1) ** 0.78),
  ),
  inClusters(
    "giant-clusters",
    Array.from({ length: 53 }, (_, k) => (k < 3 ? 150 : 3)),
  ),
  ...promiseSettings,
];

/** A built-in setting: 1 to 6, or a harder one such as "heavy-dropout". An unknown name lists them all. */
export function setting(name: number | string): Setting {
  const found = builtIn.find((candidate) => candidate.name === String(name));
  if (found) return found;
  throw new TcsurvError(
    "bad-option",
    `\`setting\` must be one of ${builtIn.map((known) => known.name).join(", ")}, but it is ${JSON.stringify(name)}.`,
  );
}

/** The true S and G. */
export function trueCurves({ event, censoring }: Setting): { survival: Model; censoring: Model } {
  return {
    survival: modelFrom((w, time) => event(w).survival(time)),
    censoring: modelFrom((w, time) => censoring(w).survival(time)),
  };
}
