import { TcsurvError } from "@tcsurv/core";
import { order } from "@tcsurv/core/numerics";
import { refuseDoubts } from "@tcsurv/core/support";
import { tableOf } from "@tcsurv/dataset/internal";
import { forecastReport } from "@tcsurv/report";
import type { ReadOptions } from "@tcsurv/table";
import { readTable } from "@tcsurv/table/node";
import type { Command } from "commander";
import { type ForecastOptions, forecastOf } from "../forecast/forecast.ts";
import { stateOf } from "../model/model.ts";
import { readModel } from "../node/model-file.ts";
import { forecastParts } from "../output/forecast-parts.ts";
import { encoded, formatFor } from "../output/formats.ts";
import { rowNamer } from "../output/row-names.ts";
import { forecastText } from "../output/text.ts";
import {
  dataArgument,
  dateOrderFlag,
  formatFlag,
  missingFlag,
  splitReadOptions,
  strictFlag,
  toNumbers,
  whereFlag,
  withReadFlags,
} from "./flags.ts";
import { checkOutputs, sourceOf, writeOutput } from "./outputs.ts";
import type { Terminal } from "./terminal.ts";

interface Flags extends ForecastOptions, ReadOptions {
  readonly out?: string;
  readonly format?: string;
  readonly report?: string;
  readonly json?: boolean;
  readonly strict?: boolean;
}

/** More than a report lists. */
const mostAtRisk = 100;

export function addForecast(program: Command, terminal: Terminal): void {
  const command = program
    .command("forecast")
    .description("say which running cases will end in the time ahead, and how many")
    .argument("<model>", "a model saved by tcsurv fit")
    .argument("<data>", `a whole export, ended cases and all: ${dataArgument}`)
    .requiredOption("--within <times>", "the periods ahead, in the model's unit of time", toNumbers)
    .option("--as-of <date>", "the day of the export (default: its latest date)")
    .option("--survived <column>", "in its place: how long each case has lasted (default: its own time)")
    .option("--by <column>", "count for each value of this column too")
    .option("--out <file>", "write each running case's chances and bound")
    .option(...formatFlag)
    .option("--report <file.html>", "also write a report")
    .option("--json", "print the counts as JSON")
    .option(...whereFlag)
    .option(...dateOrderFlag)
    .option(...missingFlag)
    .option(...strictFlag);
  withReadFlags(command)
    .addHelpText(
      "after",
      "\nExample:\n  tcsurv forecast model.json customers.csv --as-of 2024-06-30 --within 30,90 --by plan",
    )
    .action(
      async (
        modelPath: string,
        path: string,
        { out, format: given, report, json, strict, ...flags }: Flags,
      ) => {
        if (given !== undefined && out === undefined)
          throw new TcsurvError(
            "bad-option",
            "`format` is that of the cases, so it needs `out`. For the counts, give `json`.",
          );
        const format = formatFor(out, given);
        checkOutputs([modelPath, path], [out, report]);
        const [reading, options] = splitReadOptions(flags);
        const model = await readModel(modelPath);
        const file = tableOf(await readTable(path, reading));
        const forecasting = forecastOf(stateOf(model), file, options);
        const { forecast, risks, casesIn } = forecasting;
        if (strict) refuseDoubts(forecast.doubts);
        if (out) await writeOutput(out, encoded(forecastParts(file, forecasting), format));
        await terminal.conclude(forecast, !json && forecastText(forecast));
        if (report)
          await writeOutput(report, [
            await forecastReport(
              { ...forecast, cases: casesIn(order(risks).slice(-mostAtRisk)) },
              rowNamer(file, model.summary),
              sourceOf(path),
            ),
          ]);
      },
    );
}
