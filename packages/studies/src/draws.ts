import { type Features, featureMatrix, selectRows, TcsurvError } from "@tcsurv/core";
import { rowOf, selectFeatureRows } from "@tcsurv/core/data";
import { createRandom, deriveSeed, gather, type Random, range } from "@tcsurv/core/numerics";
import type { CaseData } from "@tcsurv/core/support";
import { type Cohort, drawSample, type Sample } from "./samples.ts";
import type { Setting } from "./setting.ts";

/** Cases as the pipeline takes them, with all that is hidden. Times are on the original clock. */
export interface Draw extends Sample {
  readonly data: CaseData;
  /** When each ends, by the event or by a competing one. `eventTime` is infinite where that is the latter. */
  readonly end: Float64Array;
  /** Those that the setting's laws take. */
  readonly trueFeatures: Features;
  readonly groups?: readonly string[];
}

/** The rows of one trial. Each is drawn only if a method asks for it. */
export interface Draws {
  /** 2n rows to cross-fit on. */
  whole(): Draw;
  /** n rows to train on, and then n to calibrate on. */
  halves(): readonly [Draw, Draw];
  readonly test: Draw;
  /** For a cohort: the population that the promise is about, when cross-fitting and on a split. */
  readonly populations?: Record<"whole" | "halves", Draw>;
}

export function drawsOf(source: Setting | Cohort, n: number, testRows: number, seed: number): Draws {
  if ("data" in source) return resamplesOf(source, n, testRows, seed);
  const draw = (rows: number, part: number | string): Draw => drawCases(source, rows, deriveSeed(seed, part));
  return {
    whole: () => draw(2 * n, "whole"),
    halves: () => [draw(n, 0), draw(n, 1)],
    // New cases come from the whole population, not from the survey.
    test: drawCases({ ...source, sampled: undefined, clusters: undefined }, testRows, deriveSeed(seed, 2)),
  };
}

/** For a split, a cohort is cut in three at random and each part resampled. To cross-fit, it is resampled whole. */
function resamplesOf(
  { data, eventTime, censoringTime }: Cohort,
  n: number,
  testRows: number,
  seed: number,
): Draws {
  const all = range(eventTime.length);
  if (all.length < 3)
    throw new TcsurvError("too-few-rows", "A cohort is split in three, so it needs at least 3 rows.");
  const drawOf = (rows: Int32Array, clusters?: Int32Array): Draw => {
    const selected = selectRows(data, rows);
    const end = gather(eventTime, rows);
    return {
      data: { ...selected, clusters, censoringTime: undefined },
      eventTime: end,
      end,
      trueFeatures: selected.features,
      censoringTime: censoringTime && gather(censoringTime, rows),
    };
  };
  const resample = (members: Int32Array, rows: number, random: Random): Int32Array =>
    new Int32Array(rows).map(() => members[random.below(members.length)]);
  const random = createRandom(seed);
  const shuffled = random.shuffle(all.slice());
  const thirds = [0, 1, 2].map((part) => shuffled.filter((_, i) => i % 3 === part));
  const [training, calibration, test] = thirds.map((members, part) =>
    resample(members, part === 2 ? testRows : n, random),
  );
  return {
    whole: () => drawOf(resample(all, 2 * n, createRandom(deriveSeed(seed, "whole")))),
    // Copies of a training row stay in one fold, or the stack would reward learners that memorise.
    halves: () => [drawOf(training, training), drawOf(calibration, range(n))],
    test: drawOf(test),
    populations: { whole: drawOf(all), halves: drawOf(thirds[1]) },
  };
}

/** With delayed entry, up to this many cases are drawn for each that is to enter. */
const mostDraws = 256;

function drawCases(setting: Setting, count: number, seed: number): Draw {
  const { hidden = 0, group, entry, competing, history, ...plain } = setting;
  for (let draws = 1; draws <= mostDraws; draws *= 4) {
    const { data, eventTime, censoringTime } = drawSample(plain, draws * count, seed);
    const random = createRandom(deriveSeed(seed, "cases"));
    const entrants = Array.from(eventTime, (time, index) => {
      const features = rowOf(data.features, index);
      const other = competing?.(features);
      const competes = other !== undefined && random.uniform() < other.chance;
      const end = competes ? other.time.quantile(random.uniform()) : time;
      const entered = entry?.(features).quantile(random.uniform()) ?? 0;
      return { index, features, entered, end, competes, censoring: entered + censoringTime[index] };
    }).filter(({ end, entered }) => end > entered || entered === 0);
    if (entrants.length < count) continue;

    const rows = entrants.slice(0, count).flatMap((one) => {
      if (!history) return one;
      const length = Math.ceil((Math.min(one.end, one.censoring) - one.entered) / history.every);
      return Array.from({ length }, (_, k) => ({ ...one, entered: one.entered + k * history.every }));
    });
    const indices = Int32Array.from(rows, ({ index }) => index);
    const endedBy = (isCompeting: boolean): Uint8Array =>
      Uint8Array.from(rows, ({ end, competes, censoring }) =>
        Number(end <= censoring && competes === isCompeting),
      );
    const shown = rows.map(
      ({ features, entered }) =>
        history?.at(features, entered) ?? features.subarray(0, features.length - hidden),
    );
    return {
      data: {
        features: featureMatrix(shown, history || hidden ? undefined : data.features.names),
        time: Float64Array.from(rows, ({ end, censoring }) => Math.min(end, censoring)),
        event: endedBy(false),
        competed: competing && endedBy(true),
        weights: gather(data.weights, indices),
        clusters: data.clusters ? gather(data.clusters, indices) : history && indices,
        entry: (entry ?? history) && Float64Array.from(rows, ({ entered }) => entered),
      },
      eventTime: Float64Array.from(rows, ({ end, competes }) => (competes ? Infinity : end)),
      censoringTime: Float64Array.from(rows, ({ censoring }) => censoring),
      end: Float64Array.from(rows, ({ end }) => end),
      trueFeatures: selectFeatureRows(data.features, indices),
      groups: group && rows.map(({ features }) => group(features)),
    };
  }
  throw new TcsurvError(
    "bad-option",
    `Hardly any case of ${setting.name} lasts until its entry. Make entries earlier.`,
  );
}
