import { fields } from "@tcsurv/core/contracts";
import type { OutcomeOptions } from "@tcsurv/dataset";
import type { FitSummary } from "@tcsurv/report";
import * as v from "valibot";
import { array, nullable, object, optional } from "valibot";
import type { FitRecord } from "../state/state.ts";

const { text, flag } = fields;
/** JSON writes null for a figure that could not be worked out, and that must not cost a model. */
const finite = v.custom<number>((value) => value === null || typeof value === "number");
const numbers = v.array(finite);
const coverage = { tau: finite, estimate: finite, plugIn: finite, limit: finite };
const limits = { estimate: finite, lower: finite, upper: finite };
const point = object({ ...limits, time: finite, atRisk: finite });
const percentiles = v.pipe(numbers, v.length(101));
const scores = object({
  harrell: finite,
  uno: finite,
  auc: finite,
  brier: array(finite),
  integratedBrier: finite,
  calibration: array(object({ rows: finite, predicted: finite, observed: finite })),
  dCalibration: object({ shares: numbers, pValue: finite }),
});

const column = optional(text);
const codes = array(v.union([text, v.number(), flag]));
/** Only the roles that predictions go by are checked here, so that an application that only predicts needs no table of them all. */
const outcome: v.GenericSchema<unknown, OutcomeOptions> = object({
  ...Object.fromEntries(
    ["time", "start", "end", "entry", "subject", "visit", "lastSeen", "lastWell"].map((role) => [
      role,
      column,
    ]),
  ),
  event: optional(text, ""),
  competing: optional(codes),
  missing: optional(array(v.union([text, v.number()]))),
});

/** Later rows are read by the summary's `outcome`. Reports and evaluations depend on the rest, and must not be the first to find a gap in it. */
export const summarySchema: v.GenericSchema<
  unknown,
  Omit<FitRecord, "leftOut"> & Pick<FitSummary, "warnings">
> = object({
  promise: object({
    alpha: fields.fraction,
    beta: fields.fraction,
    censoringFloor: fields.fraction,
    guarantee: fields.oneOf("conditional", "marginal"),
    rule: fields.oneOf("beta", "wald"),
    maxTau: optional(fields.positive),
    dropoutHazard: optional(finite),
  }),
  interval: optional(flag),
  outcome,
  reading: optional(array(text)),
  unit: optional(text),
  eventName: optional(text),
  observed: optional(
    array(
      object({
        name: text,
        median: object(limits),
        survival: array(point),
        curve: v.pipe(array(point), v.nonEmpty()),
      }),
    ),
  ),
  trend: optional(object({ column: text, ratio: finite })),
  drift: optional(
    object({
      ratio: finite,
      lower: finite,
      upper: finite,
      shape: optional(fields.oneOf("flat", "trend", "step", "turn", "late-reporting", "missing-early")),
      periods: array(
        object({ from: text, year: finite, seen: finite, expected: finite, standardError: finite }),
      ),
    }),
  ),
  dropouts: optional(
    object({
      coverage: v.pipe(array(object({ hazard: finite, estimate: finite })), v.nonEmpty()),
      worst: finite,
      isAssumed: flag,
    }),
  ),
  curves: optional(object({ prefix: text, times: numbers })),
  update: optional(
    object({
      count: finite,
      kept: finite,
      before: object({
        verdict: fields.oneOf("held", "failed", "undecided"),
        coverage: object({ estimate: finite, interval: v.strictTuple([finite, finite]) }),
      }),
    }),
  ),
  seed: fields.seed,
  method: fields.oneOf("crossFit", "split"),
  rows: finite,
  events: finite,
  trainingRows: finite,
  calibrationRows: finite,
  subjects: optional(finite),
  lastExit: optional(finite),
  timeStep: optional(finite),
  leftOut: array(object({ name: text, reason: text })),
  incidence: optional(object({ times: v.pipe(numbers, v.nonEmpty()), event: numbers, competing: numbers })),
  groups: optional(
    array(
      object({
        ...coverage,
        level: text,
        name: optional(text),
        reach: optional(finite),
        rows: finite,
        medianBound: finite,
      }),
    ),
  ),
  remainingLife: optional(
    array(object({ survived: finite, remaining: v.strictTuple([finite, finite, finite]) })),
  ),
  effects: optional(array(object({ column: text, values: array(v.union([finite, text])), bounds: numbers }))),
  coverage: object(coverage),
  table: array(object(coverage)),
  bounds: object({
    rows: finite,
    percentiles,
    remaining: optional(percentiles),
    widths: optional(numbers),
    withoutUpper: optional(finite),
    limitedBy: object({ survival: finite, censoring: finite, "follow-up": finite, calibration: finite }),
  }),
  scores: optional(
    object({ times: numbers, at: finite, model: scores, kaplanMeier: scores, cox: nullable(scores) }),
  ),
  warnings: array(object({ code: text, message: text })),
});
