// Holds the table and the model, so that the page stays responsive while it fits.
import {
  curvePlot,
  exampleCurves,
  type FitOptions,
  fit,
  fitReport,
  type Progress,
  parseTable,
  predictionCsv,
  type Table,
  type TcsurvModel,
} from "tcsurv/browser";

export type Request = {
  [Name in keyof Actions]: { id: number; name: Name; input: Parameters<Actions[Name]>[0] };
}[keyof Actions];
export type Reply = { id: number; output?: unknown; error?: string; progress?: Progress };

export interface Actions {
  read(bytes: Uint8Array): Promise<{ names: readonly string[]; rows: number }>;
  fit(options: FitOptions): Promise<{ summary: TcsurvModel["summary"]; report: string }>;
  predict(input: {
    row: object;
    width: number;
  }): Promise<{ lowerBound: number; notes: readonly string[]; plot: string }>;
  download(what: "model" | "predictions"): Promise<string>;
}

let table: Table;
let model: TcsurvModel;

const actionsFor = (id: number): Actions => ({
  async read(bytes) {
    table = await parseTable(bytes);
    return { names: table.names.filter(Boolean), rows: table.length };
  },
  async fit(options) {
    model = await fit(table, { ...options, onProgress: (progress) => postMessage({ id, progress }) });
    return { summary: model.summary, report: await fitReport(model.summary, exampleCurves(model, table)) };
  },
  async predict({ row, width }) {
    const curves = exampleCurves(model, [row]).map((curve) => ({ ...curve, label: "this case" }));
    return {
      ...model.predict([row])[0],
      plot: await curvePlot(curves, { unit: model.summary.outcome.time, width }),
    };
  },
  download: async (what) => (what === "model" ? JSON.stringify(model) : predictionCsv(model, table)),
});

addEventListener("message", async ({ data: { id, name, input } }: MessageEvent<Request>) => {
  try {
    postMessage({ id, output: await actionsFor(id)[name](input as never) });
  } catch (error) {
    postMessage({ id, error: (error as Error).message });
  }
});
