import { TcsurvError } from "@tcsurv/core";
import { messageOf } from "@tcsurv/core/support";
import { fitReport } from "@tcsurv/report";
import type { ReadOptions } from "@tcsurv/table";
import { readTable } from "@tcsurv/table/node";
import type { Command } from "commander";
import type { FitOptions } from "../fit/options.ts";
import { fit } from "../node/fit.ts";
import { modelText, readText } from "../node/model-file.ts";
import { exampleCurves } from "../output/examples.ts";
import { summaryText } from "../output/text.ts";
import {
  dataArgument,
  groupsFlag,
  splitReadOptions,
  strictFlag,
  toNumber,
  withFeatureFlags,
  withFollowUpFlags,
  withLearnerFlags,
  withOutcomeFlags,
  withPromiseFlags,
  withReadFlags,
  withStudyFlags,
} from "./flags.ts";
import { learnersFrom } from "./learner-text.ts";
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
  withStudyFlags(withFollowUpFlags(withFeatureFlags(command)));
  withPromiseFlags(command)
    .option(...groupsFlag)
    .option(...strictFlag);
  withLearnerFlags(command, "regressions, forests and boosting, to suit the data")
    .option(
      "--calibration-share <share>",
      "set these rows aside to calibrate (default: cross-fit on all)",
      toNumber,
    )
    .option("--folds <count>", "cross-validation folds (default: 10, or 5 above 600 training rows)", toNumber)
    .option(
      "--scored-rows <count>",
      "the most rows that the weights are chosen on (default: 20000)",
      toNumber,
    );
  withReadFlags(command)
    .optionsGroup("For scripts:")
    .option("--json", "print the summary as JSON")
    .option("--config <file.json>", "options by their names in code; flags override them")
    .helpOption("-h, --help", "show this help")
    .addHelpText(
      "after",
      "\nExample:\n  tcsurv fit patients.csv --time days --event relapsed --out model.json",
    )
    .action(async (path: string, { out, report, json, config, ...flags }: Flags) => {
      checkOutputs([path, config], [out, report]);
      const [reading, options] = splitReadOptions({ ...(await readConfig(config)), ...flags });
      const learners = {
        survival: learnersFrom(options.survival),
        censoring: learnersFrom(options.censoring),
      };
      const table = await readTable(path, reading);
      const model = await fit(table, { ...options, ...learners, onProgress: terminal.onProgress });
      await writeOutput(out, modelText(model));
      await terminal.conclude(model.summary, !json && summaryText(model.summary));
      terminal.settle(model.summary.doubts);
      if (report) await writeOutput(report, [await fitReport(model.summary, exampleCurves(model, table))]);
    });
}

async function readConfig(path: string | undefined): Promise<object> {
  if (path === undefined) return {};
  const text = await readText(path);
  try {
    const config: unknown = JSON.parse(text.replace(/^\ufeff/, ""));
    if (typeof config !== "object" || config === null || Array.isArray(config))
      throw new Error("it is not an object");
    return config;
  } catch (cause) {
    throw new TcsurvError(
      "bad-option",
      `\`config\` must be a JSON object of options (${messageOf(cause)}).`,
      { cause },
    );
  }
}
