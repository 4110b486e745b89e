import { TcsurvError } from "@tcsurv/core";
import { refuseDoubts } from "@tcsurv/core/support";
import type { ReadOptions } from "@tcsurv/table";
import { readWhole } from "@tcsurv/table/node-internal";
import type { Command } from "commander";
import type { ForecastOptions } from "../forecast/forecast.ts";
import { encoded } from "../node/encoded.ts";
import { readModel } from "../node/model-file.ts";
import { forecastOutputs } from "../output/forecast-outputs.ts";
import { formatFor } from "../output/formats.ts";
import { forecastText } from "../output/text.ts";
import { collectGarbageSooner } from "./engine.ts";
import {
  dataArgument,
  formatFlag,
  roleFlag,
  splitReadOptions,
  strictFlag,
  toNumber,
  toNumbers,
  withReadFlags,
} from "./flags.ts";
import { leadWith } from "./help.ts";
import { checkOutputs, sourceOf, writeOutput } from "./outputs.ts";
import type { Terminal } from "./terminal.ts";

interface Flags extends ForecastOptions, ReadOptions {
  readonly out?: string;
  readonly format?: string;
  readonly report?: string;
  readonly json?: boolean;
  readonly strict?: boolean;
}

export function addForecast(program: Command, terminal: Terminal): void {
  const command = program
    .command("forecast")
    .description("say which of the cases at risk will have the event in the time ahead, and how many")
    .argument("<model>", "a model saved by tcsurv fit")
    .argument("<data>", `a whole export, with the cases that have had the event: ${dataArgument}`)
    .requiredOption("--within <times>", "the periods ahead, in the model's unit of time", toNumbers)
    .option("--as-of <date>", "the day of the export (default: its latest date)")
    .option(
      "--survived <column>",
      "in place of --as-of: how long each case has been event-free (default: its own time)",
    )
    .option("--by <column>", "count for each value of this column too")
    .option(
      "--top <count>",
      "list only this many cases, the most at risk first; with 0, the report names none",
      toNumber,
    )
    .option("--out <file>", "write the chances and the bound of each case at risk")
    .option(...formatFlag)
    .option("--report <file.html>", "also write a report")
    .option("--json", "print the counts as JSON")
    .addOption(roleFlag("horizon"))
    .addOption(roleFlag("where"))
    .addOption(roleFlag("dateOrder"))
    .addOption(roleFlag("missing"))
    .option(...strictFlag);
  withReadFlags(command);
  leadWith(command, "What most forecasts need:", ["within", "asOf", "by", "top", "out", "report"])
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
        collectGarbageSooner();
        const [reading, options] = splitReadOptions(flags);
        const model = await readModel(modelPath);
        const outputs = forecastOutputs(model, await readWhole(path, reading, out !== undefined), options);
        const { forecast } = outputs;
        if (strict) refuseDoubts(forecast.doubts);
        if (out) await writeOutput(out, encoded(outputs.parts(), format));
        const cases = options.top === undefined ? undefined : outputs.named();
        await terminal.conclude(
          { ...forecast, ...(cases && { cases }) },
          !json && forecastText(forecast, out ? [] : cases),
        );
        for (const { remedies } of forecast.doubts.filter(({ code }) => code === "horizon"))
          terminal.suggest(remedies);
        if (report) await writeOutput(report, [await outputs.report(sourceOf(path))]);
      },
    );
}
