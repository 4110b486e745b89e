import type { Warning } from "@tcsurv/core";
import type { OutcomeOptions, OwnWords } from "@tcsurv/dataset";

/** With its 95% limits. */
export interface Estimate<Value = number> {
  readonly estimate: Value;
  readonly lower: Value;
  readonly upper: Value;
}

/** The chance is null after the last case has left, and its limits where it is 0. */
export interface CurvePoint extends Estimate<number | null> {
  readonly time: number;
  /** Cases, whatever their weights. */
  readonly atRisk: number;
}

/** The first figures of one group, or of all the cases. */
export interface GroupDescription {
  readonly name: string;
  /** With counts this counts cases, and with histories subjects. */
  readonly rows: number;
  readonly events: number;
  /** Null where the curve, or its limit, never reaches one half. */
  readonly median: Estimate<number | null>;
  /** The mean of the time, counting no more than `until`: the last time at which every group's curve is known. Null with competing events, and for a few stray cases whose follow-up ends far sooner. */
  readonly restrictedMean: {
    readonly until: number;
    readonly estimate: number;
    readonly standardError: number;
  } | null;
  /** How long cases were watched: the median by the reverse Kaplan–Meier curve, and the longest. */
  readonly followUp: { readonly median: number | null; readonly longest: number };
  /** Kaplan–Meier's curve at each of the `times`; with competing events, one minus the `incidence`. */
  readonly survival: readonly CurvePoint[];
  /** With competing events: Aalen and Johansen's, at the same times. */
  readonly incidence?: readonly CurvePoint[];
  /** The survival at enough of its steps to draw it. */
  readonly curve: readonly CurvePoint[];
  /** `b10` is the time by which a tenth have ended. */
  readonly weibull: Readonly<Record<"shape" | "scale" | "b10", Estimate>> | null;
}

/** As much of a group's description as a model keeps. */
export type ObservedCurve = Pick<GroupDescription, "name" | "median" | "survival" | "curve">;

/** For one unit more of a number, or for a `level` against its `reference`, with the other columns held alike. */
export interface HazardRatio extends Estimate {
  readonly column: string;
  readonly level?: string;
  readonly reference?: string;
  /** For a column of percentages, whose ratio is for one point more. */
  readonly per?: "percentage point";
  readonly p: number;
  /** The p-value of the column's ratios being the same at all times. */
  readonly proportionalP: number | null;
}

/** A χ² test of whether groups differ. */
export interface GroupTest {
  readonly statistic: number;
  readonly degreesOfFreedom: number;
  readonly p: number;
}

/** A first look at a study, as plain data. */
export interface DataDescription extends OwnWords {
  /** The study in words, as it was understood. */
  readonly reading: readonly string[];
  readonly outcome: OutcomeOptions;
  readonly by?: string;
  /** The columns within whose values the tests and the hazard ratios compare cases. */
  readonly strata?: readonly string[];
  readonly overall: GroupDescription;
  /** One for each value of `by`, or else `overall` alone. */
  readonly groups: readonly GroupDescription[];
  /** Null without groups to compare. With competing events it compares the event's rates, and not its incidence. */
  readonly logRank: {
    readonly statistic: number;
    readonly degreesOfFreedom: number;
    readonly p: number;
  } | null;
  /** With competing events: Gray's test of the groups' incidence. A note says why, if the study does not allow it. */
  readonly gray?: GroupTest;
  /** From one Cox model of all the features. */
  readonly hazardRatios: readonly HazardRatio[];
  /** Why a figure is left out, or is not the usual one. */
  readonly notes: readonly string[];
  readonly warnings: readonly Warning[];
  /** Those of the warnings that put the reading in question. */
  readonly doubts: readonly Warning[];
}
