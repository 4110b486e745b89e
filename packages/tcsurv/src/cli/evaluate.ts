import { evaluationReport } from "@tcsurv/report";
import type { ReadOptions } from "@tcsurv/table";
import { readTable } from "@tcsurv/table/node";
import type { Command } from "commander";
import { type EvaluateOptions, evaluate } from "../evaluate/evaluate.ts";
import { readModel } from "../node/model-file.ts";
import { evaluationText } from "../output/text.ts";
import {
  checkFlag,
  dataArgument,
  splitReadOptions,
  strictFlag,
  toList,
  toNumber,
  withReadFlags,
  withRoleFlags,
  withStudyFlags,
} from "./flags.ts";
import { leadWith } from "./help.ts";
import { learnersFrom } from "./learner-text.ts";
import { checkOutputs, sourceOf, writeOutput } from "./outputs.ts";
import type { Terminal } from "./terminal.ts";

interface Flags extends EvaluateOptions, ReadOptions {
  readonly check?: boolean;
  readonly report?: string;
  readonly json?: boolean;
}

export function addEvaluate(program: Command, terminal: Terminal): void {
  const command = program
    .command("evaluate")
    .description("score a model on rows that it was not fitted on, or check it on a later export")
    .argument("<model>", "a model saved by tcsurv fit")
    .argument("<data>", dataArgument)
    .option("--by <columns>", "give coverage by these (default: the ten most important features)", toList)
    .option(
      "--since <date>",
      "judge only what happened after it (default: the fit's date, on a later export of its file)",
    )
    .option(
      "--at <time>",
      "external validation of the risk by this time: scores with limits, calibration and net benefit",
      toNumber,
    )
    .option(
      "--censoring <learners>",
      "for these rows' own censoring curve (default: kaplanMeier, cox, lognormal, forest)",
    )
    .option(
      "--censoring-weights <kind>",
      "the IPCW weights of Brier scores and AUC: fitted or kaplanMeier (default: fitted, but in a validation only where it matters)",
    )
    .option(...checkFlag)
    .option(...strictFlag)
    .option("--report <file.html>", "also write a report")
    .option("--json", "print the scores as JSON");
  withRoleFlags(command.optionsGroup("The outcome (here and below, as in the fit unless given):"), "outcome");
  withReadFlags(withRoleFlags(withStudyFlags(command), "promise"));
  leadWith(command, "What most evaluations need:", ["at", "by", "studyEnd", "report"])
    .addHelpText("after", "\nExample:\n  tcsurv evaluate model.json held-out.csv --report scores.html")
    .action(async (modelPath: string, path: string, { check, report, json, ...flags }: Flags) => {
      checkOutputs([modelPath, path], [report]);
      const [reading, options] = splitReadOptions(flags);
      const model = await readModel(modelPath);
      const evaluation = await evaluate(model, await readTable(path, reading), {
        ...options,
        censoring: learnersFrom(options.censoring),
        onProgress: terminal.onProgress,
      });
      await terminal.conclude(evaluation, !json && evaluationText(evaluation));
      if (report) await writeOutput(report, [await evaluationReport(evaluation, sourceOf(path))]);
      if (check && evaluation.verdict === "failed") terminal.exitCode = 3;
    });
}
