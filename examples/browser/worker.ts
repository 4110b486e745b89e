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
  type Remedy,
  type Row,
  type SurvivedOptions,
  type Table,
  type TcsurvError,
  type TcsurvModel,
  type Warning,
} from "tcsurv/browser";

export type Request = {
  [Name in keyof Actions]: { id: number; name: Name; input: Parameters<Actions[Name]>[0] };
}[keyof Actions];
export type Reply = {
  id: number;
  output?: unknown;
  error?: Warning;
  progress?: Progress;
};

export interface Sketch {
  readonly rows: number;
  readonly columns: readonly string[];
  /** A guess at the outcome's columns, for the user to confirm. */
  readonly proposal?: Remedy;
}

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

const sketchOf = ({ length, names }: Table): Sketch => ({ rows: length, columns: names.filter(Boolean) });

const actionsFor = (id: number): Actions => ({
  async read(bytes) {
    table = await parseTable(bytes);
    // Asked to fit with no outcome, tcsurv refuses, and says which columns look like one.
    const { remedies } = (await fit(table, {} as FitOptions).catch((error) => error)) as TcsurvError;
    return { ...sketchOf(table), proposal: remedies?.[0] };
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
    const { code, message, columns, values, remedies } = error as Warning;
    postMessage({ id, error: { code, message, columns, values, remedies } });
  }
});
