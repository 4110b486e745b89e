import { stepReader } from "@tcsurv/core/contracts";
import { sweepRiskSets } from "@tcsurv/core/data";
import { gather, sum } from "@tcsurv/core/numerics";
import { justBefore, mean, productLimit } from "@tcsurv/core/support";
import { fewestRows, type Observed, type Suspect } from "./suspect.ts";

/** With this many expected, seeing none has a chance of one in a thousand. */
const leastExpected = 7;

/** How a value occurs only among the censored or only among the events, if one does. */
export function oneOutcomeLeak({ views, amounts }: Suspect, sample: Observed): string | undefined {
  // A number counts by whether it is 0.
  const marks = amounts
    ? [(row: number) => amounts[row] > 0 || amounts[row] < 0, (row: number) => amounts[row] === 0]
    : views.flatMap((values) => [0, 1].map((level) => (row: number) => values[row] === level));
  if (marks.some((isMarked) => isOnlyAmong(0, isMarked, sample) && isCensoredSooner(isMarked, sample)))
    return "has a value that occurs only among the censored rows";
  if (marks.some((isMarked) => isOnlyAmong(1, isMarked, sample)))
    return "has a value that occurs only among the events";
  return undefined;
}

/** Whether a flag is set only for rows that did not have the event, as that of a competing event is. */
export function endsOtherwise({ views: [flags] }: Suspect, sample: Observed): boolean {
  return isOnlyAmong(0, (row) => flags[row] === 1, sample);
}

/**
 * A level that is known at the start, and merely has no events, is censored at the same rate as the rest. A mark that is
 * given to some censored rows afterwards seems to be censored faster. This is a log-rank test of that, at 1 in 100.
 */
function isCensoredSooner(
  isMarked: (row: number) => boolean,
  { entry, exit, event, apart }: Observed,
): boolean {
  const time = exit.map((at, row) => (event[row] ? justBefore(at) : at));
  const rows = apart.filter((row) => time[row] > (entry?.[row] ?? -1)).sort((a, b) => time[a] - time[b]);
  const censoring = { time, entry, event: event.map((ended) => 1 - ended) };
  const [all, marked] = [() => true, isMarked].map((counts) => {
    const steps: { censored: number; atRisk: number }[] = [];
    const weights = time.map((_, row) => Number(counts(row)));
    sweepRiskSets({ ...censoring, weights }, rows, (_start, _end, censored, survivors) =>
      steps.push({ censored, atRisk: censored + survivors }),
    );
    return steps;
  });
  let excess = 0;
  let variance = 0;
  all.forEach(({ censored, atRisk }, k) => {
    if (atRisk < 2) return;
    const share = marked[k].atRisk / atRisk;
    excess += marked[k].censored - censored * share;
    variance += (censored * share * (1 - share) * (atRisk - censored)) / (atRisk - 1);
  });
  return variance > 0 && excess > 2.33 * Math.sqrt(variance);
}

/** Cases that began late are all censored, and the frailest all end, but neither lasts long enough for the other outcome to be expected. */
function isOnlyAmong(
  outcome: number,
  isMarked: (row: number) => boolean,
  { time, event, apart }: Observed,
): boolean {
  const marked = apart.filter(isMarked);
  const strays = marked.filter((row) => event[row] !== outcome).length;
  if (marked.length < fewestRows || strays > 0.005 * marked.length) return false;
  const others = Uint8Array.from(apart, (row) => Number(event[row] !== outcome));
  if (marked.length * Math.log10(1 - mean(others)) > -6) return false;
  const escaping = productLimit({ time: gather(time, apart), event: others, weights: others.map(() => 1) });
  // Where all who are left end together, as at the end of a study, no more than one outcome a row can be expected.
  const expected = stepReader(escaping, 1, gather(time, marked).map(justBefore)).map((chance) =>
    Math.min(1, -Math.log(chance)),
  );
  return sum(expected) >= Math.max(leastExpected, 50 * strays);
}
