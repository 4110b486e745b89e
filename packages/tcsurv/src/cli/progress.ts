import type { Progress } from "@tcsurv/core";

const barWidth = 24;

/** Where each stage usually starts and ends, as shares of the whole time. */
const spans: Record<Progress["stage"], readonly [number, number]> = {
  "cross-validating": [0, 0.6],
  fitting: [0.6, 0.87],
  calibrating: [0.87, 0.99],
  simulating: [0, 1],
};

/** Gives one line for the whole run, which never goes back. `now` is in milliseconds. */
export function progressLines(now: () => number = () => performance.now()): (progress: Progress) => string {
  const start = now();
  let share = 0;
  return ({ stage, done, total }) => {
    const [from, to] = spans[stage];
    share = Math.max(share, from + ((to - from) * done) / total);
    const filled = Math.round(barWidth * share);
    const seconds = (now() - start) / 1000;
    const left =
      seconds > 3 && done > 2 && stage !== "calibrating"
        ? `, ${timeLeft((seconds * (1 - share)) / share)}`
        : "";
    return `${"█".repeat(filled)}${"░".repeat(barWidth - filled)} ${Math.floor(100 * share)}% ${stage}${left}`;
  };
}

/** No finer than it can be known. */
function timeLeft(seconds: number): string {
  if (seconds < 90) return `about ${10 * Math.max(1, Math.round(seconds / 10))} s left`;
  return seconds < 5400
    ? `about ${Math.round(seconds / 60)} min left`
    : `about ${Math.round(seconds / 3600)} h left`;
}
