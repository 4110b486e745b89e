/** These put the promise itself in question. */
export const doubtCodes = [
  "calendar-drift",
  "counts",
  "endpoints",
  "event-direction",
  "event-limits",
  "few-clusters",
  "few-rows",
  "histories",
  "group-censoring",
  "horizon",
  "late-entry",
  "late-reporting",
  "leak",
  "lopsided-gaps",
  "missing-early-events",
  "no-survivors",
  "part-year",
  "placeholder",
  "repeated-cases",
  "seen-rows",
  "split-rows",
  "start-date",
  "study-end",
  "unsupported-trend",
  "undated-season",
] as const;

/** The codes of tcsurv's own warnings, which are stable. A user's own learner may give others. */
export type WarningCode =
  | (typeof doubtCodes)[number]
  | "all-running"
  | "as-of"
  | "beyond-follow-up"
  | "candidate-order"
  | "clustered"
  | "collinear"
  | "column-absent"
  | "column-left-out"
  | "column-renamed"
  | "competing-events"
  | "competing-value"
  | "cut-skipped"
  | "dismissed"
  | "dropouts-alike"
  | "earlier-rows"
  | "encoding"
  | "event-coding"
  | "event-value"
  | "feature-drift"
  | "few-events"
  | "first-check"
  | "follow-up-drift"
  | "formula-cells"
  | "group-misfit"
  | "history-gaps"
  | "instant-exit"
  | "judged-since"
  | "last-seen"
  | "learner-failed"
  | "levels-pooled"
  | "low-coverage"
  | "low-subgroup-coverage"
  | "max-tau"
  | "missing"
  | "no-features"
  | "no-header"
  | "not-held-out"
  | "one-thread"
  | "other-sheets"
  | "out-of-range"
  | "penalised"
  | "rare-event"
  | "read-as-at-fit"
  | "rows-flagged"
  | "rows-left-out"
  | "safe-drift"
  | "season"
  | "separation"
  | "short-follow-up"
  | "short-years"
  | "skipped-lines"
  | "small-groups"
  | "start-or-entry"
  | "still-running"
  | "time-unit"
  | "time-zone"
  | "times-passed"
  | "true-time"
  | "unseen-level"
  | "unsettled"
  | "unverified-trials"
  | "where-carried"
  | "where-value"
  | "zero-bound";
