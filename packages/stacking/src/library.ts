import { forCensoring, kaplanMeier, type Learner, type SurvivalData, TcsurvError } from "@tcsurv/core";
import { eventCount } from "@tcsurv/core/data";
import { isLearner, justBefore } from "@tcsurv/core/support";

/** One learner, used alone, or a list of them to stack. */
export type Library = Learner | readonly Learner[];

export type CurveName = "survival" | "censoring";

/** One of the two curves: its learners, and the data as they see it. */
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

export function sidesOf(data: SurvivalData, survival: Library, censoring: Library): [Side, Side] {
  const turned = forCensoring(data);
  const censoringLearners = learnersIn("censoring", censoring);
  return [
    sideOf("survival", learnersIn("survival", survival), { ...data, censoringTime: undefined }, data.time),
    // Without censoring G is 1, which Kaplan–Meier gives exactly.
    sideOf(
      "censoring",
      eventCount(turned) > 0 ? censoringLearners : [kaplanMeier()],
      turned,
      data.time.map(justBefore),
    ),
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

export function sideOf(
  curve: CurveName,
  learners: Learner[],
  data: SurvivalData,
  ownTimes: Float64Array,
): Side {
  const names: string[] = [];
  for (const { name } of learners) {
    let distinct = name;
    for (let copy = 2; names.includes(distinct); copy++) distinct = `${name} #${copy}`;
    names.push(distinct);
  }
  return { curve, learners, names, data, ownTimes, failures: new Map() };
}
