// Each task calls what the command line calls, and puts the result in the page's words.
import { counted } from "@tcsurv/core/support";
import { type ColumnTable, dateText, originColumnOf } from "@tcsurv/dataset/internal";
import { backtestHeadline, evaluationHeadline, forecastHeadline } from "@tcsurv/report/internal";
import * as tcsurv from "tcsurv/browser";
import {
  forecastOutputs,
  outsideColumns,
  predictWhole,
  type RowOptions,
  stateOf,
  unnamedCurves,
  usualPeriod,
  withoutRows,
} from "tcsurv/internal";
import { answerFor } from "../case/answer.ts";
import { caseFormOf } from "../case/fields.ts";
import { type Controls, fitControls } from "../options/controls.ts";
import { reportInPageWords, withLabels } from "../words/messages.ts";
import { readFile, sketchOf, tableIn } from "./files.ts";
import { inOwnNotation } from "./own-notation.ts";
import type { HeldFile, ModelFacts, Source, StudyInput, Tasks } from "./protocol.ts";

let last: { readonly id: number; readonly model: tcsurv.TcsurvModel } | undefined;

/** The last model is kept, since one case is answered after every keystroke. */
async function modelIn({ id, content }: HeldFile): Promise<tcsurv.TcsurvModel> {
  if (last?.id !== id) last = { id, model: tcsurv.loadModel(await content.text()) };
  return last.model;
}

/** The library checks them. */
const given = <Options>({ options }: StudyInput): Options => options as Options;

const about = ({ file }: Source): { source: string } => ({ source: file.name });

/** Another model's curves are no features of the study. */
async function describe(input: StudyInput): Promise<tcsurv.DataDescription> {
  const table = await tableIn(input.source);
  const {
    curves,
    exclude = [],
    ...options
  } = given<tcsurv.DescribeOptions & Pick<tcsurv.FitOptions, "curves">>(input);
  const outside = curves === undefined ? [] : outsideColumns(table, curves);
  return tcsurv.describeData(table, { ...options, exclude: [...exclude, ...outside] });
}

async function factsOf(model: tcsurv.TcsurvModel, controls: Controls, source?: Source): Promise<ModelFacts> {
  const { summary } = model;
  const examples = source && unnamedCurves(model, await tableIn(source));
  return {
    saved: new Blob([JSON.stringify(model), "\n"]),
    summary,
    report: await reportInPageWords(summary, controls, (own) =>
      tcsurv.fitReport(own, examples, source && about(source)),
    ),
    form: caseFormOf(model),
    isDated:
      originColumnOf(stateOf(model).blueprint) !== undefined &&
      stateOf(model).blueprint.calendar !== undefined,
    usualPeriod: usualPeriod(summary),
  };
}

/** A dated row's bound depends on the day up to which it has lasted, so that is never assumed. */
function askForDay(model: tcsurv.TcsurvModel, table: ColumnTable): void {
  const { blueprint, fitDate = blueprint.calendar?.[1], takesSurvived } = stateOf(model);
  const { start, subject, studyEnd, asOf = studyEnd } = blueprint.roles;
  if (
    !takesSurvived ||
    fitDate === undefined ||
    start === undefined ||
    subject !== undefined ||
    !table.has(start)
  )
    return;
  const question: tcsurv.Warning = {
    code: "export-day",
    message: "A case that has not had the event is bounded from the time that it has reached by that day.",
    remedies: [{ asOf: asOf ?? dateText(fitDate, blueprint.unit) }, { asOf: null }, { asNew: true }],
  };
  throw question;
}

interface PredictOptions extends RowOptions {
  readonly times?: readonly number[];
  readonly asOf?: string | number;
  readonly asNew?: boolean;
}

export const tasksWith = (onProgress?: (progress: tcsurv.Progress) => void): Tasks => ({
  sketch: sketchOf,
  laterSketch: sketchOf,
  async readBack(input) {
    const { reading, warnings } = await describe(input);
    return { reading, warnings };
  },
  async look(input) {
    const { source, controls } = input;
    const description = await describe(input);
    return reportInPageWords(description, controls, (own) => tcsurv.descriptionReport(own, about(source)));
  },
  async fit(input) {
    const { source, controls } = input;
    const model = await tcsurv.fit(await tableIn(source), { ...given<tcsurv.FitOptions>(input), onProgress });
    return factsOf(model, controls, source);
  },
  open: async (file) => factsOf(await modelIn(file), fitControls),
  oneCase: async ({ model, one, width }) => answerFor(await modelIn(model), one, width),
  calculator: async (model) => withoutRows(await modelIn(model)),
  async predict(input) {
    const model = await modelIn(input.model);
    const file = await readFile(input.source, true);
    const { asOf, asNew, survived = asOf, ...options } = given<PredictOptions>(input);
    if (survived === undefined && !asNew) askForDay(model, file.table);
    const { part, warnings } = predictWhole(model, file.table, {
      ...options,
      survived: asNew ? undefined : survived,
    });
    const headline = `Bounds for ${counted(part.added.length, "row")} of ${input.source.file.name}.`;
    return { headline, warnings, ...(await inOwnNotation([part], file, input.source)) };
  },
  async forecast(input) {
    const { source, controls } = input;
    const file = await readFile(source, true);
    const { forecast, parts, report } = forecastOutputs(await modelIn(input.model), file.table, given(input));
    const { csv } = await inOwnNotation(parts(), file, source);
    const { warnings } = forecast;
    return {
      headline: forecastHeadline(forecast),
      warnings,
      csv,
      report: withLabels(await report(about(source)), controls),
    };
  },
  async evaluate(input) {
    const { source, controls } = input;
    const options = { ...given<tcsurv.EvaluateOptions>(input), onProgress };
    const result = await tcsurv.evaluate(await modelIn(input.model), await tableIn(source), options);
    const report = await reportInPageWords(result, controls, (own) =>
      tcsurv.evaluationReport(own, about(source)),
    );
    return { headline: evaluationHeadline(result), warnings: result.warnings, report };
  },
  async backtest(input) {
    const { source, controls } = input;
    const result = await tcsurv.backtest(await tableIn(source), {
      ...given<tcsurv.BacktestOptions>(input),
      onProgress,
    });
    const report = await reportInPageWords(result, controls, (own) =>
      tcsurv.backtestReport(own, about(source)),
    );
    return { headline: backtestHeadline(result), warnings: result.warnings, report };
  },
  async update(input) {
    const { source, controls } = input;
    const options = { ...given<tcsurv.UpdateOptions>(input), onProgress };
    return factsOf(
      await tcsurv.update(await modelIn(input.model), await tableIn(source), options),
      controls,
      source,
    );
  },
});
