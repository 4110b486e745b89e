import { type RunOptions, TcsurvError } from "@tcsurv/core";
import { selectFeatureRows } from "@tcsurv/core/data";
import { deriveSeed, range } from "@tcsurv/core/numerics";
import { quoted } from "@tcsurv/core/support";
import type { Fitted } from "@tcsurv/pipeline/internal";
import { type Draw, drawsOf } from "./draws.ts";
import { trialFitter } from "./fitter.ts";
import { judge } from "./judge.ts";
import { nameOf } from "./methods.ts";
import { type Job, librariesOf, type MethodResult, type Protocol, type Trial } from "./protocol.ts";
import type { Cohort } from "./samples.ts";
import { needsOwnPromise, type Setting } from "./setting.ts";

export interface TrialOutcome extends Pick<Trial<string>, "meanQuantile" | "results"> {
  /** What each fit learnt, in brief. It shows an edit that calibration happens to make up for. */
  readonly fits: readonly unknown[];
}

export const placeOf = ({ source, n, rep }: Job): string =>
  `data set ${rep + 1} of setting ${quoted(source.name)} at n = ${n}`;

/** Every method, with every library, on one data set. */
export async function runTrial(protocol: Protocol, job: Job, run: RunOptions): Promise<TrialOutcome> {
  const { source, n, rep } = job;
  const isPlain = checkProtocol(protocol, source);
  const seed = deriveSeed(protocol.seed, source.name, n, rep);
  const draws = drawsOf(source, n, protocol.testRows ?? n, seed);
  const setting = "data" in source ? undefined : source;
  const results: MethodResult<string>[] = [];
  const fits: unknown[] = [];
  for (const { name: library, ...learners } of librariesOf(protocol)) {
    const fitterFor = trialFitter({ ...protocol, ...learners, seed }, draws, {
      place: placeOf(job) + (library ? `, with the library ${quoted(library)}` : ""),
      histories: setting?.history !== undefined,
      run,
      onFit: (fitted) => fits.push(outlineOf(fitted)),
    });
    for (const method of protocol.methods) {
      const population = draws.populations?.[method === "crossFit" ? "whole" : "halves"];
      const found = judge(await fitterFor(method), draws.test, protocol, setting ?? (population as Draw));
      for (const result of found)
        results.push({ method: nameOf(method), ...(library && { library }), ...result });
    }
  }
  if (!isPlain) return { meanQuantile: null, results, fits };
  return {
    meanQuantile: results[0]?.meanQuantile ?? null,
    results: results.map(({ meanQuantile, ...result }) => result),
    fits,
  };
}

/** A few rows' held-out curves, and every learner's loss, since a learner with no weight is not in the curves. */
function outlineOf({ curves, calibrationSet }: Fitted): unknown {
  const { features } = calibrationSet.data;
  const few = selectFeatureRows(features, range(Math.min(features.rows, 10)));
  return (["survival", "censoring"] as const).map((side) => [
    calibrationSet.curves[side].survival(few, calibrationSet.curves.times),
    curves[side].learners.map(({ risk }) => risk),
  ]);
}

/** Refuses what cannot be studied. True if the study is of plain lower bounds, which the rivals can give too. */
function checkProtocol(
  { methods, knownCensoring, interval, survived }: Protocol,
  source: Setting | Cohort,
): boolean {
  const refuse = (what: string): never => {
    throw new TcsurvError("bad-option", `This study of ${source.name} cannot be run with ${what}.`);
  };
  if ("data" in source) {
    if (interval || survived) refuse("`interval` or `survived`, which need a `setting`");
    if (knownCensoring && !source.censoringTime)
      refuse("`knownCensoring`. Give the cohort's `censoringTime`");
    return true;
  }
  if (!interval && !survived && !needsOwnPromise(source)) return true;
  if (methods.some((method) => method !== "crossFit" && method !== "tcsurv"))
    refuse("`methods` other than crossFit and tcsurv, since the rest give plain lower bounds only");
  if (knownCensoring) refuse("`knownCensoring`");
  if (survived && source.history)
    refuse("`survived`, since every row of a history is already bounded from its own start");
  return false;
}
