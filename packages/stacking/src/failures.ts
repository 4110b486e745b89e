import { TcsurvError, type Warning } from "@tcsurv/core";
import { messageOf, throwIfAborted } from "@tcsurv/core/support";
import type { Side } from "./library.ts";

/** Runs one learner's work. If the learner fails, that is recorded and the result is undefined. */
export async function attempt<T>(
  side: Side,
  learner: number,
  signal: AbortSignal | undefined,
  work: () => Promise<T>,
): Promise<T | undefined> {
  try {
    return await work();
  } catch (error) {
    throwIfAborted(signal);
    // These say nothing about the learner, and carrying on would quietly give a different model.
    if (error instanceof TcsurvError && ["worker-failed", "missing-dependency"].includes(error.code))
      throw error;
    if (!side.failures.has(learner)) side.failures.set(learner, error);
    return undefined;
  }
}

/** The indices of the learners that have not failed. There is at least one. */
export function workingLearners({ curve, names, failures }: Side): number[] {
  const working = [...names.keys()].filter((k) => !failures.has(k));
  if (working.length > 0) return working;
  const causes = names.map((name, k) => `${name}: ${messageOf(failures.get(k))}`);
  throw new TcsurvError(
    "learner-failed",
    `Every learner for the ${curve} curve failed; mend one or add another. ${causes.join("; ")}`,
    {
      cause: failures.get(0),
    },
  );
}

export function failureWarnings({ curve, names, failures }: Side): Warning[] {
  return names.flatMap((name, k) =>
    failures.has(k)
      ? [
          {
            code: "learner-failed",
            message: `${name} failed on the ${curve} curve and was given no weight: ${messageOf(failures.get(k))}`,
          },
        ]
      : [],
  );
}
