import { forCensoring, kaplanMeier, type Learner, type SurvivalData, TcsurvError } from "@tcsurv/core";
import { eventCount } from "@tcsurv/core/data";
import {
  type Abilities,
  type CaseData,
  forCompeting,
  fromEntry,
  isLearner,
  justBefore,
} from "@tcsurv/core/support";

/** One learner, used alone, or a list of them to stack. */
export type Library = Learner | readonly Learner[];

export type CurveName = "survival" | "censoring" | "competing";

/** One of the curves (survival, censoring or competing): its learners, and the data as they see it. */
export interface Side {
  readonly curve: CurveName;
  readonly learners: readonly Learner[];
  /** Distinct, even if the learners' own names are not. */
  readonly names: readonly string[];
  readonly data: SurvivalData;
  /** Where the other side's target needs this curve: S at Y, and G just before Y. */
  readonly ownTimes: Float64Array;
  /** The learners that have failed, by index, with what they threw. */
  readonly failures: Map<number, unknown>;
}

/** S and G, and then the curve of any competing events. */
export function sidesOf(
  data: CaseData,
  survival: Library,
  censoring: Library,
  competing: Library = survival,
): Side[] {
  const { features, time, event, weights, clusters, exitTime } = data;
  const turnedSide = (curve: CurveName, library: Library, turned: CaseData, ownTimes = turned.time): Side => {
    const learners = learnersIn(curve, library);
    // With nothing to fit the curve is 1, which Kaplan–Meier gives exactly.
    return sideOf(curve, eventCount(turned) > 0 ? learners : [kaplanMeier()], turned, ownTimes);
  };
  return [
    sideOf(
      "survival",
      learnersIn("survival", survival),
      { features, time, event, weights, clusters, exitTime },
      time,
    ),
    turnedSide("censoring", censoring, forCensoring(data), time.map(justBefore)),
    ...(data.competed ? [turnedSide("competing", competing, forCompeting(data))] : []),
  ];
}

function learnersIn(curve: CurveName, library: Library): Learner[] {
  const learners = [library].flat();
  if (learners.length === 0 || !learners.every(isLearner)) {
    throw new TcsurvError(
      "bad-option",
      `\`${curve}\` must be a learner, such as cox(), or a list of them. A learner has a name and a fit().`,
    );
  }
  return learners;
}

export function sideOf(curve: CurveName, given: Learner[], data: CaseData, ownTimes: Float64Array): Side {
  const learners = given.map((learner) =>
    data.exitTime && (learner as Abilities).respectsEntry ? fromEntry(learner) : learner,
  );
  const names: string[] = [];
  for (const { name } of learners) {
    let distinct = name;
    for (let copy = 2; names.includes(distinct); copy++) distinct = `${name} #${copy}`;
    names.push(distinct);
  }
  return { curve, learners, names, data, ownTimes, failures: new Map() };
}
