import { Predictor } from "@tcsurv/calibration/internal";
import type { RunOptions } from "@tcsurv/core";
import { deriveSeed, range } from "@tcsurv/core/numerics";
import { type Fitted, fitCases, levelFinder, type PipelineOptions } from "@tcsurv/pipeline/internal";
import type { Draw, Draws } from "./draws.ts";
import type { Bounder } from "./judge.ts";
import { calibrateBy, type StudyMethod } from "./method.ts";
import { type MethodName, nameOf, rivals } from "./methods.ts";
import type { Protocol } from "./protocol.ts";

interface TrialContext {
  /** The data set, in words. */
  readonly place: string;
  readonly histories: boolean;
  readonly run: RunOptions;
  readonly onFit?: (fitted: Fitted) => void;
}

/** Gives each method's bounds on one trial's rows. Ours come from the pipeline, and the rivals share its curves. */
export function trialFitter(
  protocol: Protocol,
  draws: Draws,
  { place, histories, run, onFit }: TrialContext,
): (method: MethodName | StudyMethod) => Promise<Bounder> {
  const { survival, censoring, promise, knownCensoring, interval, survived, seed } = protocol;
  const fit = async (
    { data, censoringTime, groups }: SeenRows,
    more: Partial<PipelineOptions> = {},
  ): Promise<Fitted> => {
    const fitted = await fitCases(knownCensoring ? { ...data, censoringTime } : data, {
      stacking: { survival, censoring, seed },
      promise: {
        ...promise,
        censoringFloor: protocol.givenFloor,
        interval,
        landmarks: survived?.some((time) => time > 0),
      },
      groups,
      histories,
      run,
      ...more,
    });
    onFit?.(fitted);
    return fitted;
  };
  const fitOnSplit = (more?: Partial<PipelineOptions>): Promise<Fitted> => {
    const [first, second] = draws.halves();
    const all = joined(first, second);
    const size = first.end.length;
    const rows = range(all.data.time.length);
    return fit(all, {
      split: { training: rows.subarray(0, size), calibration: rows.subarray(size) },
      ...more,
    });
  };
  const westling = { stacking: { survival, censoring, seed, loss: "westling" as const } };
  let onSplit: Promise<Fitted> | undefined;

  return async (method) => {
    if (method === "crossFit") return bounderOf(await fit(draws.whole()));
    if (method === "paper")
      return bounderOf(
        await fitOnSplit({
          ...westling,
          promise: { ...promise, rule: "wald", censoringFloor: 0.001, maxTau: 1 },
        }),
      );
    onSplit ??= fitOnSplit();
    const fitted = await onSplit;
    if (method === "tcsurv") return bounderOf(fitted);
    const [training, calibration] = draws
      .halves()
      .map(({ data, censoringTime }) => ({ ...data, censoringTime }));
    const { alpha, beta, censoringFloor } = promise;
    const lowerBound = await calibrateBy(
      typeof method === "string" ? { name: method, calibrate: rivals[method] } : method,
      [
        calibration,
        { ...fitted.curves, alpha },
        { training, beta, censoringFloor, seed: deriveSeed(seed, nameOf(method)) },
      ],
      place,
    );
    return ({ features }) => ({ lowerBound: lowerBound(features) });
  };
}

function bounderOf(fitted: Fitted): Bounder {
  const predictor = new Predictor(fitted);
  const levelOf = levelFinder(fitted.grouping ?? { pooled: [] });
  return (cases) => predictor.bounds({ ...cases, groups: cases.groups?.map(levelOf) });
}

type SeenRows = Pick<Draw, "data" | "censoringTime" | "groups">;

/** The rows of both, one after the other. The two parts of a split may number their clusters alike. */
function joined(first: Draw, second: Draw): SeenRows {
  const both = <T extends Float64Array | Int32Array | Uint8Array | undefined>(of: (draw: Draw) => T): T => {
    const a = of(first);
    const b = of(second);
    return (a && b && new (a.constructor as new (values: number[]) => T)([...a, ...b])) as T;
  };
  const arrays = Object.keys(first.data).flatMap((key) =>
    key === "features" ? [] : [[key, both(({ data }) => data[key as "time"])]],
  );
  const values = both(({ data }) => data.features.values);
  return {
    data: {
      ...Object.fromEntries(arrays),
      features: { ...first.data.features, values, rows: first.end.length + second.end.length },
    },
    censoringTime: both(({ censoringTime }) => censoringTime),
    groups: first.groups?.concat(second.groups ?? []),
  };
}
