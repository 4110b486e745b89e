import { TcsurvError, type Warning } from "@tcsurv/core";
import { counted, quoted } from "@tcsurv/core/support";
import { digestOf, type Fingerprints } from "./fingerprints.ts";
import type { StudyPlan } from "./options.ts";
import type { Job, Trial } from "./protocol.ts";
import { placeOf, runTrial, type TrialOutcome } from "./trial.ts";

type Reused = Map<Job, Trial<string>>;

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
  const reasons = Array.from(trials.values(), (trial) =>
    isRepeatable ? reasonToDoubt(trial, fingerprints) : randomness,
  ).filter((reason) => reason !== undefined);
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
  const resultsOf = ({ results }: Pick<TrialOutcome, "results">): string =>
    digestOf(results.map((result) => [result.trueCoverage, result.testCoverage, result.meanBound]));
  for (const [job, saved] of spotChecks(trials, plan.jobs)) {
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

/** The first trial of each setting and size, of each text of the code, and of each shard. Where shards' logs were joined, the order goes back. */
function spotChecks(trials: Reused, jobs: readonly Job[]): [Job, Trial<string>][] {
  const places = new Map(jobs.map((job, place) => [job, place]));
  const seen = new Set<string>();
  let lastPlace = -1;
  return [...trials].filter(([job, { setting, n, fingerprint }]) => {
    const kind = JSON.stringify([setting, n, fingerprint?.code]);
    const place = places.get(job) as number;
    const isFirst = !seen.has(kind) || place < lastPlace;
    seen.add(kind);
    lastPlace = place;
    return isFirst;
  });
}
