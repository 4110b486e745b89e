import { fitReport } from "@tcsurv/report";
import type { ReadOptions } from "@tcsurv/table";
import type { Command } from "commander";
import type { FitOptions } from "../fit/options.ts";
import { fit } from "../node/fit.ts";
import { modelText } from "../node/model-file.ts";
import { exampleCurves } from "../output/examples.ts";
import { summaryText } from "../output/text.ts";
import { readForFit, withFitFlags } from "./fit-flags.ts";
import { dataArgument, withOutcomeFlags } from "./flags.ts";
import { checkOutputs, writeOutput } from "./outputs.ts";
import type { Terminal } from "./terminal.ts";

interface Flags extends FitOptions, ReadOptions {
  readonly out: string;
  readonly report?: string;
  readonly json?: boolean;
  readonly config?: string;
}

export function addFit(program: Command, terminal: Terminal): void {
  const command = program
    .command("fit")
    .description("fit the curves, calibrate the bounds and save the model")
    .argument("<data>", dataArgument)
    .optionsGroup("What most fits need:");
  withOutcomeFlags(command)
    .requiredOption("--out <model.json>", "where to save the model")
    .option("--report <file.html>", "also write a report");
  withFitFlags(command)
    .addHelpText(
      "after",
      "\nExample:\n  tcsurv fit patients.csv --time days --event relapsed --out model.json",
    )
    .action(async (path: string, { out, report, json, config, ...flags }: Flags) => {
      checkOutputs([path, config], [out, report]);
      const [table, options] = await readForFit(path, config, flags, terminal);
      const model = await fit(table, options);
      await writeOutput(out, modelText(model));
      await terminal.conclude(model.summary, !json && summaryText(model.summary));
      terminal.settle(model.summary.doubts);
      if (report) await writeOutput(report, [await fitReport(model.summary, exampleCurves(model, table))]);
    });
}
