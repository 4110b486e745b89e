import { exponential, loglogistic, lognormal, weibull } from "@tcsurv/aft";
import { boosting } from "@tcsurv/boosting";
import { kaplanMeier, screened } from "@tcsurv/core";
import { rowOf } from "@tcsurv/core/data";
import { hashText, originOf } from "@tcsurv/core/support";
import { cox, lassoScreener, marginalScreener, penalisedCox } from "@tcsurv/cox";
import { forest, obliqueForest } from "@tcsurv/forest";
import { gam } from "@tcsurv/gam";
import { version } from "../package.json";
import { drawsOf } from "./draws.ts";
import { gaussianProcess } from "./gaussian-process.ts";
import { nameOf } from "./methods.ts";
import { librariesOf, type Protocol } from "./protocol.ts";
import type { Cohort } from "./samples.ts";
import type { Setting } from "./setting.ts";
import { conditionalLawOf } from "./truth.ts";

/** Their options say all that they do. Any other part is checked as a user's own, by running it again. */
const builtInFactories: ReadonlySet<unknown> = new Set([
  boosting,
  cox,
  exponential,
  forest,
  gam,
  gaussianProcess,
  kaplanMeier,
  lassoScreener,
  loglogistic,
  lognormal,
  marginalScreener,
  obliqueForest,
  penalisedCox,
  screened,
  weibull,
]);

/** In single precision, so that another machine's last bit makes no difference. */
export function digestOf(value: unknown): string {
  const text = JSON.stringify(value, (_, item) => {
    if (ArrayBuffer.isView(item)) return Array.from(item as Float64Array);
    return typeof item === "number" ? Math.fround(item) : item;
  });
  return hashText(text).toString(16);
}

/** What a trial keeps of the study that made it. */
export class Fingerprints {
  /** Of the names and the promise. */
  readonly design: string;
  /** Of the built-in learners' options, which a `name` hides from the design. */
  readonly options: string;
  /** Of the text of the user's own learners and methods, if there are any. It cannot show what they call or close over. */
  readonly code?: string;
  readonly release: string = version;
  private readonly texts: string[] = [];
  private readonly settings = new Map<Setting | Cohort, string>();

  constructor(protocol: Protocol) {
    const named = { ...protocol, methods: protocol.methods.map(nameOf) };
    this.design = hashText(JSON.stringify(named)).toString(16);
    const parts = librariesOf(protocol).map(({ survival, censoring }) => [survival, censoring]);
    this.options = digestOf(this.described([parts, protocol.methods]));
    if (this.texts.length > 0) this.code = digestOf(this.texts);
  }

  /** Of a cohort's rows, or of a sample from a setting together with its truth. */
  ofSetting(source: Setting | Cohort): string {
    const digest =
      this.settings.get(source) ?? digestOf("data" in source ? rowsOf(source) : sampleOf(source));
    this.settings.set(source, digest);
    return digest;
  }

  /** `probe` is from `Probes`. */
  ofTrial(source: Setting | Cohort, fits: readonly unknown[], probe?: string): Record<string, string> {
    const { release, options, code } = this;
    return {
      release,
      setting: this.ofSetting(source),
      options,
      ...(code && { code, fits: digestOf(fits) }),
      ...(probe && { probe }),
    };
  }

  /** The built-in parts as plain data. The text of any other goes to `texts`. */
  private described(part: unknown): unknown {
    if (Array.isArray(part)) return part.map((item) => this.described(item));
    if (part === null || (typeof part !== "object" && typeof part !== "function")) return part;
    const origin = originOf(part);
    if (origin && builtInFactories.has(origin.factory)) {
      const options = Object.entries(origin.options ?? {}).filter(([, value]) => value !== undefined);
      return [origin.kind, this.described(options.sort(([a], [b]) => (a < b ? -1 : 1)))];
    }
    // A part that was made by the kit has only our wrappers as its methods.
    const { fit, select, calibrate } = part as Record<string, unknown>;
    const functions = origin ? [origin.factory] : [part, fit, select, calibrate];
    this.texts.push(functions.filter((item) => typeof item === "function").join());
    return "own";
  }
}

function rowsOf({ data, eventTime, censoringTime }: Cohort): unknown {
  return [data.features.values, data.time, data.event, data.weights, data.entry, eventTime, censoringTime];
}

function sampleOf(setting: Setting): unknown {
  const draw = drawsOf(setting, 1000, 2, 1).whole();
  const truth = draw.end.map(
    (time, row) => conditionalLawOf(setting, rowOf(draw.trueFeatures, row), time).reaching,
  );
  return [rowsOf({ name: setting.name, ...draw }), draw.data.clusters, draw.groups, truth];
}
