import type { Limit } from "@tcsurv/calibration";
import {
  type Calibrated,
  type CaseBounds,
  followUpOf,
  isLikeEntries,
  type Standing,
} from "@tcsurv/calibration/internal";
import { listed, rounded } from "@tcsurv/core/support";
import type { ModelState } from "../state/state.ts";

export const zeroReasons: Record<Limit, string> = {
  calibration:
    "the bound is 0 because the calibration rows support no later one; more rows or a larger alpha would help",
  survival:
    "the bound is 0 because many such cases end at time 0; a finer unit of time or a larger alpha would help",
  censoring:
    "the bound is 0 because nearly all such cases are censored at time 0; longer follow-up would help",
  "follow-up": "the bound is 0 because every training time is 0; longer follow-up would help",
};

const noMoreReasons: Record<Limit, string> = {
  calibration: "too few rows lasted that long",
  survival: "many such cases end as they enter",
  censoring: "hardly any such case was still observed that late",
  "follow-up": "no row was followed for longer",
};

/** Why a row is promised no more than it has already had, or why its bound is not its curve's. */
export function boundNotes(
  { entries, grouping, curves }: ModelState,
  { entry, group }: Standing,
  reached: number,
  { lowerBound, limitedBy }: CaseBounds,
): string[] {
  if (lowerBound > reached) {
    const isHeld = curves.competing !== undefined && limitedBy !== "survival";
    return isHeld
      ? ["the event stays too rare to set this bound, which is only as late as follow-up can show"]
      : [];
  }
  // An unseen group has its own note.
  if (group !== undefined && !grouping?.levels.includes(group)) return [];
  if (entries && !isLikeEntries(entries, entry)) {
    const reason =
      entries.ofHistories && reached > entries.latest
        ? noMoreReasons.calibration
        : `the fit's rows entered from ${rounded(entries.earliest)} to ${rounded(entries.latest)}`;
    return [`${reason}, so nothing is promised beyond ${rounded(reached)}`];
  }
  const longest = entries?.lastExit ?? curves.times[curves.times.length - 1];
  if (reached > 2 * longest)
    return [
      `no row of the fit lasted beyond ${rounded(longest)}, so nothing is promised beyond ${rounded(reached)}; check the unit of the time survived`,
    ];
  if (reached === 0) return [zeroReasons[limitedBy]];
  const isAtEntry = limitedBy === "calibration" && reached === entry;
  const reason = isAtEntry ? "the calibration rows support no later bound" : noMoreReasons[limitedBy];
  return [`${reason}, so nothing is promised beyond ${rounded(reached)}`];
}

const holders: Partial<Record<Limit, string>> = {
  calibration: "too few rows",
  censoring: "censoring",
  "follow-up": "the end of follow-up",
};

/** For an explanation, which is of the bound and not of the curve. */
export function heldBoundNotes(limitedBy: Limit): string[] {
  const holder = holders[limitedBy];
  return holder
    ? [
        `the bound is held down by ${holder}, and not set by the case's risk, so a contribution of 0 does not mean that a column has no effect`,
      ]
    : [];
}

/** A note if any of the times is later than every training row's. */
export function beyondFollowUp(model: Calibrated, times: ArrayLike<number>, entry = 0): string[] {
  const followUp = followUpOf(model, entry);
  const late = Array.from(times).filter((time) => time > followUp);
  if (late.length === 0) return [];
  return [`follow-up ended at ${rounded(followUp)}, so survival at ${listed(late.map(String))} is a guess`];
}
