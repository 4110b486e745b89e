import { type SurvivalData, selectRows, survivalData, TcsurvError } from "@tcsurv/core";
import { rowOf } from "@tcsurv/core/data";
import { createRandom, deriveSeed, gather, normalTail, range } from "@tcsurv/core/numerics";
import type { Setting } from "./settings.ts";

/** Rows as they are observed, with the times that would be hidden in real data. */
export interface Sample {
  readonly data: SurvivalData;
  /** T. */
  readonly eventTime: Float64Array;
  /** C. Without it, the DFT methods cannot be run. */
  readonly censoringTime?: Float64Array;
}

/** Real rows whose true event times are known, to resample from. */
export interface Cohort extends Sample {
  readonly name: string;
}

/** Independent rows from a setting. */
export function drawSample(
  { features: columns, event, censoring, dependence = 0 }: Setting,
  rows: number,
  seed: number,
): Required<Sample> {
  const random = createRandom(seed);
  const names = Array.from({ length: columns }, (_, j) => `w${j + 1}`);
  const features = {
    rows,
    columns,
    names,
    values: new Float64Array(rows * columns).map(() => 4 * random.uniform()),
  };
  const eventTime = new Float64Array(rows);
  const censoringTime = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    const score = random.normal();
    const partner = dependence * score + Math.sqrt(1 - dependence ** 2) * random.normal();
    eventTime[row] = event(rowOf(features, row)).quantile(normalTail(score));
    censoringTime[row] = censoring(rowOf(features, row)).quantile(normalTail(partner));
  }
  const time = eventTime.map((t, row) => Math.min(t, censoringTime[row]));
  return {
    data: survivalData({ features, time, event: eventTime.map((t, row) => Number(t <= censoringTime[row])) }),
    eventTime,
    censoringTime,
  };
}

/**
 * Training, calibration and test samples. A cohort is split in three at random, and each part resampled;
 * its calibration part, the population that the promise is then about, follows whole as a fourth.
 */
export function drawParts(source: Setting | Cohort, rows: number, seed: number): Sample[] {
  if (!("data" in source)) return [0, 1, 2].map((part) => drawSample(source, rows, deriveSeed(seed, part)));
  const random = createRandom(seed);
  const shuffled = random.shuffle(range(source.eventTime.length));
  if (shuffled.length < 3)
    throw new TcsurvError("too-few-rows", "A cohort is split in three, so it needs at least 3 rows.");
  const thirds = [0, 1, 2].map((part) => shuffled.filter((_, i) => i % 3 === part));
  const resamples = thirds.map((members) =>
    new Int32Array(rows).map(() => members[random.below(members.length)]),
  );
  return [...resamples, thirds[1]].map((drawn, part) => {
    return {
      // Copies of a row stay in one fold, or the stack would reward learners that memorise.
      data: {
        ...selectRows(source.data, drawn),
        clusters: part === 0 ? drawn : undefined,
        censoringTime: undefined,
      },
      eventTime: gather(source.eventTime, drawn),
      censoringTime: source.censoringTime && gather(source.censoringTime, drawn),
    };
  });
}
