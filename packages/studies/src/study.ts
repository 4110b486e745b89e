import type { Warning } from "@tcsurv/core";
import { inProcess, mapInOrder } from "@tcsurv/core/support";
import { pairedDifferences, type StudyDifference } from "./differences.ts";
import { Fingerprints } from "./fingerprints.ts";
import { planStudy, type StudyOptions } from "./options.ts";
import type { Trial } from "./protocol.ts";
import { Probes, resume } from "./resume.ts";
import { resultsByCell, type StudyCell, summarise } from "./summary.ts";
import { runTrial } from "./trial.ts";

/** What `simulate` found, as plain data. `Own` is the names of your own methods. */
export interface Study<Own extends string = never> {
  readonly alpha: number;
  readonly beta: number;
  /** One for each setting, size, library and method. */
  readonly cells: readonly StudyCell<Own>[];
  /** One for each two cells that differ only in their library, or only in their method. */
  readonly differences?: readonly StudyDifference[];
  /** Says so if `completed` was used though an edit could not be ruled out. */
  readonly warnings?: readonly Warning[];
  readonly trials: readonly Trial<Own>[];
}

/** Repeats the whole method on fresh data sets. A data set depends only on the seed, its setting, its size and its number. */
export function simulate<Own extends string = never>(
  options: StudyOptions<Own>,
): Promise<Required<Study<Own>>>;
/** Last, so that the types that a program derives from this function name the built-in methods alone. */
export function simulate(options: StudyOptions): Promise<Required<Study>>;
export async function simulate(
  options: StudyOptions | StudyOptions<string>,
): Promise<Required<Study<string>>> {
  const plan = planStudy(options as StudyOptions<string>);
  const { protocol, signal, executor = inProcess } = plan;
  const fingerprints = new Fingerprints(protocol);
  const { trials, warnings } = await resume(plan, fingerprints);
  const remaining = plan.shardJobs.filter((job) => !trials.has(job));
  const probes = fingerprints.code === undefined ? undefined : new Probes(plan, trials);

  let done = 0;
  const outcomes = mapInOrder(remaining, executor.capacity, (job) =>
    runTrial(protocol, job, { executor, signal }),
  );
  for await (const [job, outcome] of outcomes) {
    const { fits, ...findings } = outcome;
    const trial = {
      design: fingerprints.design,
      fingerprint: fingerprints.ofTrial(job.source, fits, await probes?.of(job, outcome)),
      setting: job.source.name,
      n: job.n,
      rep: job.rep,
      ...findings,
    };
    trials.set(job, trial);
    plan.onTrial?.(trial);
    plan.onProgress?.({ stage: "simulating", done: ++done, total: remaining.length });
  }
  const ordered = plan.jobs.flatMap((job) => trials.get(job) ?? []);
  const byCell = resultsByCell(ordered);
  const { alpha, beta } = protocol.promise;
  return {
    alpha,
    beta,
    cells: summarise(byCell, alpha),
    differences: pairedDifferences(byCell, alpha),
    warnings,
    trials: ordered,
  };
}
