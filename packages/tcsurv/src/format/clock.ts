import { fields } from "@tcsurv/core/contracts";
import type { OutcomeOptions } from "@tcsurv/dataset";
import { type Blueprint, layoutOf } from "@tcsurv/dataset/internal";
import * as v from "valibot";
import type { ModelState } from "../state/state.ts";

// A model file keeps its blueprint's roles in the summary, and what the rows settled under the key `clock`.

export interface SavedClock {
  readonly outcome: Readonly<Record<string, string>>;
  readonly unit?: string;
  readonly calendar?: readonly [first: number, last: number];
  readonly areSnapshots?: boolean;
  readonly lead?: number;
  readonly period?: number;
  /** With `entry` or `subject`: the fit's earliest and latest entry, and its last exit. */
  readonly entries?: readonly [earliest: number, latest: number];
  readonly lastExit?: number;
  readonly reenters?: boolean;
}

export const clockSchema: v.GenericSchema<SavedClock> = v.object({
  outcome: v.record(fields.text, fields.text),
  unit: v.optional(fields.text),
  calendar: v.optional(v.strictTuple([fields.finite, fields.finite])),
  areSnapshots: v.optional(fields.flag),
  lead: v.optional(fields.nonNegative),
  period: v.optional(fields.positive),
  entries: v.optional(v.strictTuple([fields.nonNegative, fields.nonNegative])),
  lastExit: v.optional(fields.nonNegative),
  reenters: v.optional(fields.flag),
});

export function clockOf({ blueprint, entries, reenters }: ModelState): SavedClock {
  const { roles, layout, unit, calendar, dateOrder } = blueprint;
  const { time, start, entry, subject, end, visit } = roles;
  const named = Object.entries({ time, start, dateOrder, entry, subject, end, visit });
  const snapshots = layout.kind === "snapshots" ? layout : undefined;
  return {
    // Earlier releases read these from here.
    outcome: Object.fromEntries(named.filter((pair): pair is [string, string] => pair[1] !== undefined)),
    ...(unit && { unit }),
    ...(snapshots && { areSnapshots: true }),
    ...(calendar && { calendar }),
    ...(reenters && { reenters }),
    ...(snapshots?.lead !== undefined && { lead: snapshots.lead }),
    ...(snapshots?.period && { period: snapshots.period }),
    ...(entries && { entries: [entries.earliest, entries.latest] as const, lastExit: entries.lastExit }),
  };
}

/** The same roles, but with this `entry` or none. */
export function withEntry({ entry: _, ...roles }: OutcomeOptions, entry: string | undefined): OutcomeOptions {
  return entry === undefined ? roles : { ...roles, entry };
}

/** Of any released model, from whichever keys it has. */
export function blueprintFrom(
  roles: OutcomeOptions,
  { clock, decimal, checkGap }: Pick<Blueprint, "decimal" | "checkGap"> & { readonly clock?: SavedClock },
): Blueprint {
  const {
    outcome = {},
    unit,
    calendar,
    areSnapshots,
    period,
    lead = period,
  }: Partial<SavedClock> = clock ?? {};
  const layout = layoutOf(roles, {
    repeatsStart: () => Boolean(areSnapshots),
    isTimeADate: () => calendar !== undefined,
  });
  return {
    roles,
    layout: layout.kind === "snapshots" ? { ...layout, lead, period } : layout,
    unit,
    calendar,
    checkGap,
    decimal,
    dateOrder: outcome.dateOrder as Blueprint["dateOrder"],
  };
}
