import { TcsurvError, type Warning } from "@tcsurv/core";
import { counted, quoted } from "@tcsurv/core/support";
import { digestOf, type Fingerprints } from "./fingerprints.ts";
import type { StudyPlan } from "./options.ts";
import type { Job, Trial } from "./protocol.ts";
import { placeOf, runTrial, type TrialOutcome } from "./trial.ts";

type Reused = Map<Job, Trial<string>>;

const cellOf = ({ source, n }: Job): string => `${n} ${source.name}`;

const resultsOf = ({ results }: Pick<TrialOutcome, "results">): string =>
  digestOf(results.map((result) => [result.trueCoverage, result.testCoverage, result.meanBound]));

/**
 * Digests of what the user's own code gives on the first data set of each setting and size. Every trial keeps that of
 * the run that made it, so shards from either side of an edit can be told apart, however they are joined.
 */
export class Probes {
  private readonly known = new Map<string, string | undefined>();
  private readonly plan: StudyPlan;

  constructor(plan: StudyPlan, reused: Reused) {
    this.plan = plan;
    for (const [job, { fingerprint }] of reused) this.known.set(cellOf(job), fingerprint?.probe);
  }

  async of(job: Job, outcome: TrialOutcome): Promise<string> {
    const known = this.known.get(cellOf(job));
    if (known !== undefined) return known;
    const { protocol, executor, signal } = this.plan;
    const first =
      job.rep === 0 ? outcome : await runTrial(protocol, { ...job, rep: 0 }, { executor, signal });
    const probe = digestOf([resultsOf(first), first.fits]);
    this.known.set(cellOf(job), probe);
    return probe;
  }
}

/** The completed trials that this study can use. It refuses them if what made them has changed, and warns if it cannot tell. */
export async function resume(
  plan: StudyPlan,
  fingerprints: Fingerprints,
): Promise<{ trials: Reused; warnings: Warning[] }> {
  const keyOf = (setting: string, n: number, rep: number): string => `${n} ${rep} ${setting}`;
  const jobs = new Map(plan.jobs.map((job) => [keyOf(job.source.name, job.n, job.rep), job]));
  const trials: Reused = new Map();
  for (const trial of plan.completed) {
    if (trial.design !== fingerprints.design)
      refuse("are of a study with other learners, methods, promise or seed, or of an earlier release");
    const job = jobs.get(keyOf(trial.setting, trial.n, trial.rep));
    if (!job) continue;
    trials.set(job, trial);
    if (!trial.fingerprint) continue;
    if (trial.fingerprint.options !== fingerprints.options)
      refuse("are of other learners under the same names, or of the same with other options");
    if (trial.fingerprint.setting !== fingerprints.ofSetting(job.source))
      refuse(`are of a setting ${quoted(trial.setting)} that has changed since`);
  }

  const isRepeatable = fingerprints.code === undefined || (await repeatsExactly(trials, plan));
  const mixed = mixedCells(trials);
  const reasons = Array.from(trials, ([job, trial]) => {
    if (!isRepeatable) return randomness;
    return reasonToDoubt(trial, fingerprints) ?? (mixed.has(cellOf(job)) ? mixture : undefined);
  }).filter((reason) => reason !== undefined);
  if (reasons.length === 0) return { trials, warnings: [] };
  const message = `${counted(reasons.length, "earlier result")} went into this study, but tcsurv cannot tell whether today's code would give the same. ${[...new Set(reasons)].join(" ")} If the difference could matter, start afresh.`;
  return { trials, warnings: [{ code: "unverified-trials", message }] };
}

function refuse(fault: string): never {
  throw new TcsurvError(
    "bad-option",
    `The earlier results ${fault}. Repeat that study exactly, or start afresh, with a new file or without \`completed\`.`,
  );
}

const randomness = "A learner or method gives other results each time; take its randomness from its seed.";
const mixture =
  "A learner or method changed between their shards, though the few that were run again came out the same.";

/** The settings and sizes whose trials do not all have the same probe. */
function mixedCells(trials: Reused): Set<string> {
  const probes = new Map<string, string>();
  const mixed = new Set<string>();
  for (const [job, { fingerprint }] of trials) {
    if (!fingerprint?.probe) continue;
    const cell = cellOf(job);
    if ((probes.get(cell) ?? fingerprint.probe) !== fingerprint.probe) mixed.add(cell);
    probes.set(cell, fingerprint.probe);
  }
  return mixed;
}

function reasonToDoubt({ fingerprint }: Trial<string>, today: Fingerprints): string | undefined {
  if (!fingerprint) return "They have no fingerprint, as those of an earlier release.";
  if (fingerprint.release !== today.release) return "They were made by another release.";
  if (fingerprint.code !== today.code)
    return "The text of a learner or method has changed, though the few that were run again came out the same.";
  return undefined;
}

/** Runs a few of the trials again, and refuses any change. False if two runs of today's code do not even agree with each other. */
async function repeatsExactly(trials: Reused, plan: StudyPlan): Promise<boolean> {
  const { protocol, executor, signal } = plan;
  for (const [job, saved] of spotChecks(trials)) {
    const again = await runTrial(protocol, job, { executor, signal });
    const fits = digestOf(again.fits);
    if (resultsOf(again) === resultsOf(saved) && fits === (saved.fingerprint?.fits ?? fits)) continue;
    const onceMore = await runTrial(protocol, job, { executor, signal });
    if (resultsOf(onceMore) !== resultsOf(again) || digestOf(onceMore.fits) !== fits) return false;
    refuse(
      `are of a learner, method or setting that has changed since, or of another release: ${placeOf(job)} now comes out differently`,
    );
  }
  return true;
}

/** The first trial of each setting and size, for each text of the code and each probe. */
function spotChecks(trials: Reused): [Job, Trial<string>][] {
  const seen = new Set<string>();
  return [...trials].filter(([job, { fingerprint }]) => {
    const kind = JSON.stringify([cellOf(job), fingerprint?.code, fingerprint?.probe]);
    const isFirst = !seen.has(kind);
    seen.add(kind);
    return isFirst;
  });
}
