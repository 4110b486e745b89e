import { featureMatrix, TcsurvError } from "@tcsurv/core";
import { rowOf } from "@tcsurv/core/data";
import { createRandom, deriveSeed, gather } from "@tcsurv/core/numerics";
import { type CaseData, withUnitWeights } from "@tcsurv/core/support";
import { drawSample } from "../samples.ts";
import type { Setting } from "../setting.ts";

/** One row with all that is hidden. Times are on the original clock. */
export interface TrueCase {
  /** Its case's place in the draw. */
  readonly index: number;
  readonly features: Float64Array;
  readonly group?: string;
  readonly entry: number;
  /** When it ends, whether that is by a competing event, and when it would be censored. */
  readonly end: number;
  readonly competes: boolean;
  readonly censoring: number;
}

/** With delayed entry, up to this many cases are drawn for each that is to enter. */
const mostDraws = 256;

/** The rows as they are seen, on the original clock and without their groups, and the truth behind each. */
export function drawCases(
  setting: Setting,
  count: number,
  seed: number,
): { data: CaseData; truth: TrueCase[] } {
  const { hidden, group, entry, competing, history, ...plain } = setting;
  for (let draws = 1; draws <= mostDraws; draws *= 4) {
    const { data, eventTime, censoringTime } = drawSample(plain, draws * count, seed);
    const random = createRandom(deriveSeed(seed, "cases"));
    const entrants = Array.from(eventTime, (time, index): TrueCase => {
      const features = rowOf(data.features, index);
      const other = competing?.(features);
      const competes = other !== undefined && random.uniform() < other.chance;
      const end = competes ? other.time.quantile(random.uniform()) : time;
      const entered = entry?.(features).quantile(random.uniform()) ?? 0;
      return {
        index,
        features,
        group: group?.(features),
        entry: entered,
        end,
        competes,
        censoring: entered + censoringTime[index],
      };
    }).filter((one) => one.end > one.entry || one.entry === 0);
    if (entrants.length < count) continue;
    const truth = entrants
      .slice(0, count)
      .flatMap((one) => (history ? rowsOfHistory(one, history.every) : one));
    return { data: observed(setting, truth, data), truth };
  }
  throw new TcsurvError(
    "bad-option",
    `Hardly any case of ${setting.name} lasts until its entry. Make entries earlier.`,
  );
}

function rowsOfHistory(one: TrueCase, every: number): TrueCase[] {
  const length = Math.ceil((Math.min(one.end, one.censoring) - one.entry) / every);
  return Array.from({ length }, (_, k) => ({ ...one, entry: one.entry + k * every }));
}

function observed(
  { hidden = 0, entry, competing, history }: Setting,
  truth: readonly TrueCase[],
  drawn: CaseData,
): CaseData {
  const indices = Int32Array.from(truth, ({ index }) => index);
  const endedBy = (isCompeting: boolean): Uint8Array =>
    Uint8Array.from(truth, ({ end, competes, censoring }) =>
      Number(end <= censoring && competes === isCompeting),
    );
  return withUnitWeights({
    features: featureMatrix(
      truth.map(
        ({ features, entry }) =>
          history?.at(features, entry) ?? features.subarray(0, features.length - hidden),
      ),
    ),
    time: Float64Array.from(truth, ({ end, censoring }) => Math.min(end, censoring)),
    event: endedBy(false),
    competed: competing && endedBy(true),
    weights: gather(drawn.weights, indices),
    clusters: drawn.clusters ? gather(drawn.clusters, indices) : history && indices,
    entry: (entry ?? history) && Float64Array.from(truth, (one) => one.entry),
  });
}
