// Does the work, so that the page stays responsive.
import { proposedOutcome, tableOf } from "@tcsurv/dataset/internal";
import { backtestHeadline, evaluationHeadline, forecastHeadline, timeUnit } from "@tcsurv/report/internal";
import * as tcsurv from "tcsurv/browser";
import { caseCurve, csvOf, forecastOutputs } from "tcsurv/internal";

export type Request = {
  [Name in keyof Actions]: { id: number; name: Name; input: Parameters<Actions[Name]>[0] };
}[keyof Actions];

export interface Reply {
  readonly id: number;
  readonly output?: unknown;
  readonly error?: tcsurv.Warning;
  readonly progress?: tcsurv.Progress;
}

/** A file and how to read it. `id` changes when either does. */
export interface Source {
  readonly id: number;
  readonly file: File;
  readonly reading: tcsurv.ReadOptions;
}

export interface Sketch {
  readonly rows: number;
  readonly columns: readonly string[];
  readonly firstRows: readonly (readonly string[])[];
  /** A guess at the outcome's columns, for the user to confirm. */
  readonly proposal?: tcsurv.Remedy;
}

interface Reported {
  readonly headline: string;
  readonly report: string;
}

type Job<Options> = { readonly source: Source; readonly options: Options };

export interface Actions {
  sketch(source: Source): Promise<Sketch>;
  describe(
    job: Job<tcsurv.DescribeOptions>,
  ): Promise<Pick<tcsurv.DataDescription, "reading" | "doubts" | "unit"> & { report: string }>;
  /** Gives the saved model. */
  fit(job: Job<tcsurv.FitOptions>): Promise<string>;
  backtest(job: Job<tcsurv.BacktestOptions>): Promise<Reported>;
  evaluate(job: Job<tcsurv.EvaluateOptions> & { saved: string }): Promise<Reported>;
  /** The rest use the model that was last opened. `source` is its fit's. */
  open(input: { saved: string; source?: Source }): Promise<{ summary: tcsurv.FitSummary; report: string }>;
  showCase(
    input: tcsurv.SurvivedOptions & { row: tcsurv.Row; width: number },
  ): Promise<tcsurv.Prediction & Record<"curve" | "why", string>>;
  predictions(job: Job<tcsurv.SurvivedOptions>): Promise<string>;
  forecast(job: Job<tcsurv.ForecastOptions>): Promise<Reported & { csv: string }>;
}

let model: tcsurv.TcsurvModel;
let last: { readonly id: number; readonly table: tcsurv.Table } | undefined;

async function read({ id, file, reading }: Source): Promise<tcsurv.Table> {
  if (last?.id !== id)
    last = { id, table: await tcsurv.parseTable(new Uint8Array(await file.arrayBuffer()), reading) };
  return last.table;
}

const about = (source?: Source): { source?: string } => ({ source: source?.file.name });

const actionsWith = (onProgress: (progress: tcsurv.Progress) => void): Actions => ({
  async sketch(source) {
    const table = tableOf(await read(source));
    const columns = table.columns.filter(({ name }) => name);
    return {
      rows: table.length,
      columns: columns.map(({ name }) => name),
      firstRows: Array.from({ length: Math.min(5, table.length) }, (_, row) =>
        columns.map((column) => String(column.cell(row))),
      ),
      proposal: proposedOutcome(table)[0],
    };
  },
  async describe({ source, options }) {
    const description = await tcsurv.describeData(await read(source), options);
    const { reading, doubts, unit } = description;
    return { reading, doubts, unit, report: await tcsurv.descriptionReport(description, about(source)) };
  },
  fit: async ({ source, options }) =>
    JSON.stringify(await tcsurv.fit(await read(source), { ...options, onProgress })),
  async backtest({ source, options }) {
    const result = await tcsurv.backtest(await read(source), { ...options, onProgress });
    return { headline: backtestHeadline(result), report: await tcsurv.backtestReport(result, about(source)) };
  },
  async evaluate({ saved, source, options }) {
    const result = await tcsurv.evaluate(tcsurv.loadModel(saved), await read(source), {
      ...options,
      onProgress,
    });
    return {
      headline: evaluationHeadline(result),
      report: await tcsurv.evaluationReport(result, about(source)),
    };
  },
  async open({ saved, source }) {
    model = tcsurv.loadModel(saved);
    const examples = source && tcsurv.exampleCurves(model, await read(source));
    return { summary: model.summary, report: await tcsurv.fitReport(model.summary, examples, about(source)) };
  },
  async showCase({ row, survived, width }) {
    const unit = timeUnit(model.summary);
    return {
      ...model.predict([row], { survived })[0],
      curve: await tcsurv.curvePlot([caseCurve(model, [row], "this case", { survived })], { unit, width }),
      why: await tcsurv.explanationPlot(model.explain([row], { survived })[0], { row, unit, width }),
    };
  },
  predictions: async ({ source, options }) => tcsurv.predictionCsv(model, await read(source), options),
  async forecast({ source, options }) {
    const { forecast, parts, report } = forecastOutputs(model, await read(source), options);
    const csv = Array.from(parts(), (part, k) => csvOf(part, k === 0)).join("");
    return { headline: forecastHeadline(forecast), report: await report(about(source)), csv };
  },
});

addEventListener("message", async ({ data: { id, name, input } }: MessageEvent<Request>) => {
  try {
    const actions = actionsWith((progress) => postMessage({ id, progress }));
    postMessage({ id, output: await actions[name](input as never) });
  } catch (error) {
    const { code, message, columns, values, remedies } = error as tcsurv.Warning;
    postMessage({ id, error: { code, message, columns, values, remedies } });
  }
});
