import { type RunOptions, TcsurvError } from "@tcsurv/core";
import { deriveSeed } from "@tcsurv/core/numerics";
import { type Draw, drawsOf } from "./draws.ts";
import { trialFitter } from "./fitter.ts";
import { judge } from "./judge.ts";
import type { MethodResult, Protocol, Trial } from "./protocol.ts";
import type { Cohort } from "./samples.ts";
import { isElaborate, type Setting } from "./setting.ts";

/** Every method on one data set. */
export async function runTrial(
  protocol: Protocol,
  { source, n, rep }: { source: Setting | Cohort; n: number; rep: number },
  run: RunOptions,
): Promise<Pick<Trial, "meanQuantile" | "results">> {
  const isPlain = checkProtocol(protocol, source);
  const seed = deriveSeed(protocol.seed, source.name, n, rep);
  const draws = drawsOf(source, n, protocol.testRows ?? n, seed);
  const setting = "data" in source ? undefined : source;
  const fitterFor = trialFitter({ ...protocol, seed }, draws, setting?.history !== undefined, run);
  const results: MethodResult[] = [];
  for (const method of protocol.methods) {
    const population = draws.populations?.[method === "crossFit" ? "whole" : "halves"];
    const found = judge(await fitterFor(method), draws.test, protocol, setting ?? (population as Draw));
    results.push(...found.map((result) => ({ method, ...result })));
  }
  if (!isPlain) return { meanQuantile: null, results };
  return {
    meanQuantile: results[0]?.meanQuantile ?? null,
    results: results.map(({ meanQuantile, ...result }) => result),
  };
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
  if (!interval && !survived && !isElaborate(source)) return true;
  if (methods.some((method) => method !== "crossFit" && method !== "tcsurv"))
    refuse("`methods` other than crossFit and tcsurv");
  if (knownCensoring) refuse("`knownCensoring`");
  if (survived && source.history)
    refuse("`survived`, since every row of a history is already bounded from its own start");
  return false;
}
