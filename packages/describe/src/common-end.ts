import { sum } from "@tcsurv/core/numerics";
import { greatest } from "@tcsurv/core/support";
import type { StudyRows } from "./cohort.ts";

/** The last time at which a curve is known. One that has fallen to 0 for good is known for ever. */
export function knownUntil({ time, event }: StudyRows): number {
  const end = greatest(time);
  return time.some((exit, row) => exit === end && !event[row]) ? end : Infinity;
}

const sizeOf = ({ subjects, counts, time }: StudyRows): number =>
  subjects ? new Set(subjects).size : counts ? sum(counts) : time.length;

/** The last time at which every one of the curves is known, but for those of a few stray cases that would more than halve it. */
export function commonEnd(cohorts: readonly StudyRows[]): number {
  const last = greatest(cohorts.map(({ time }) => greatest(time)));
  const groups = cohorts
    .map((cohort) => ({ end: Math.min(last, knownUntil(cohort)), size: sizeOf(cohort) }))
    .sort((a, b) => a.end - b.end);
  const total = sum(groups.map(({ size }) => size));
  const mostStrays = Math.max(Math.min(3, total / 10), 0.05 * total);
  let until = groups[0].end;
  let passed = 0;
  for (const { end, size } of groups) {
    if (passed > mostStrays) break;
    if (end > 2 * until) until = end;
    passed += size;
  }
  return until;
}
