// Holds the tables and the model, so that the page stays responsive while it fits.
import {
  curvePlot,
  exampleCurves,
  explanationPlot,
  type FitOptions,
  type FitSummary,
  fit,
  fitReport,
  loadModel,
  type Prediction,
  type Progress,
  parseTable,
  predictionCsv,
  type Row,
  type SurvivedOptions,
  type Table,
  type TcsurvModel,
} from "tcsurv/browser";
import { type Sketch, sketchOf } from "./propose.ts";

export type Request = {
  [Name in keyof Actions]: { id: number; name: Name; input: Parameters<Actions[Name]>[0] };
}[keyof Actions];
export type Reply = {
  id: number;
  output?: unknown;
  error?: { code?: string; message: string };
  progress?: Progress;
};

export interface Shown {
  readonly summary: FitSummary;
  readonly report: string;
}

export interface Actions {
  read(bytes: Uint8Array): Promise<Sketch>;
  fit(options: FitOptions): Promise<Shown>;
  open(text: string): Promise<Shown>;
  /** Another file to predict for, in place of the fit's. */
  readOther(bytes: Uint8Array): Promise<Sketch>;
  showCase(
    input: SurvivedOptions & { row: Row; width: number },
  ): Promise<Prediction & Record<"curve" | "why", string>>;
  predictions(options: SurvivedOptions): Promise<string>;
  model(input: undefined): Promise<string>;
}

let table: Table;
let target: Table;
let model: TcsurvModel;

const actionsFor = (id: number): Actions => ({
  async read(bytes) {
    table = await parseTable(bytes);
    return sketchOf(table);
  },
  async fit(options) {
    model = await fit(table, { ...options, onProgress: (progress) => postMessage({ id, progress }) });
    target = table;
    return { summary: model.summary, report: await fitReport(model.summary, exampleCurves(model, table)) };
  },
  async open(text) {
    model = loadModel(text);
    return { summary: model.summary, report: await fitReport(model.summary) };
  },
  async readOther(bytes) {
    target = await parseTable(bytes);
    return sketchOf(target);
  },
  async showCase({ row, survived, width }) {
    const { unit = model.summary.outcome.time } = model.summary;
    const [prediction] = model.predict([row], { survived });
    const { lowerBound, remaining = lowerBound, upperBound = Infinity } = prediction;
    // With an entry, the curves' times count from it.
    const { entry, subject } = model.summary.outcome;
    const times = Array.from(
      model.curves.times,
      (time) => time + ((entry ?? subject) ? lowerBound - remaining : 0),
    ).filter((time) => time <= (model.summary.lastExit ?? Infinity));
    const survival = [...model.survival([row], times, { survived })];
    const curve = {
      label: "this case",
      times,
      survival,
      lowerBound,
      ...(upperBound < Infinity && { upperBound }),
    };
    return {
      ...prediction,
      curve: await curvePlot([curve], { unit, width }),
      why: await explanationPlot(model.explain([row], { survived })[0], { row, unit, width }),
    };
  },
  predictions: async (options) => predictionCsv(model, target, options),
  model: async () => JSON.stringify(model),
});

addEventListener("message", async ({ data: { id, name, input } }: MessageEvent<Request>) => {
  try {
    postMessage({ id, output: await actionsFor(id)[name](input as never) });
  } catch (error) {
    const { code, message } = error as NonNullable<Reply["error"]>;
    postMessage({ id, error: { code, message } });
  }
});
