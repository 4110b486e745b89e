import type { ReadOptions } from "@tcsurv/table";
import { readTable } from "@tcsurv/table/node";
import type { Command } from "commander";
import { update } from "../node/fit.ts";
import { readModel } from "../node/model-file.ts";
import type { UpdateOptions } from "../update/update.ts";
import { optimiseSooner } from "./engine.ts";
import { type ModelFlags, saveAndTell } from "./fit.ts";
import {
  dataArgument,
  splitReadOptions,
  strictFlag,
  verboseFlag,
  withLearnerFlags,
  withReadFlags,
  withRoleFlags,
  withStudyFlags,
} from "./flags.ts";
import { leadWith } from "./help.ts";
import { learnersFrom } from "./learner-text.ts";
import { checkOutputs } from "./outputs.ts";
import type { Terminal } from "./terminal.ts";

interface Flags extends UpdateOptions, ReadOptions, ModelFlags {}

export function addUpdate(program: Command, terminal: Terminal): void {
  const command = program
    .command("update")
    .description("keep what a model learnt, and earn its promise again on new rows or a later export")
    .argument("<model>", "a model saved by tcsurv fit or update")
    .argument("<data>", dataArgument)
    .requiredOption("--out <model.json>", "where to save the updated model")
    .option("--report <file.html>", "also write a report")
    .option(...verboseFlag)
    .option(...strictFlag)
    .option("--json", "print the summary as JSON");
  withRoleFlags(command.optionsGroup("The outcome (here and below, as in the fit unless given):"), "outcome");
  withRoleFlags(withStudyFlags(command), "promise");
  withReadFlags(withLearnerFlags(command, "as in a fit; the old model joins them"));
  leadWith(command, "What most updates need:", ["out", "studyEnd", "report"])
    .addHelpText("after", "\nExample:\n  tcsurv update model.json second-hospital.csv --out updated.json")
    .action(async (modelPath: string, path: string, { out, report, json, verbose, ...flags }: Flags) => {
      optimiseSooner();
      checkOutputs([modelPath, path], [out, report]);
      const [reading, options] = splitReadOptions(flags);
      const old = await readModel(modelPath);
      const table = await readTable(path, reading);
      const model = await update(old, table, {
        ...options,
        survival: learnersFrom(options.survival),
        censoring: learnersFrom(options.censoring),
        onProgress: terminal.onProgress,
      });
      await saveAndTell(model, table, path, { out, report, json, verbose }, terminal);
    });
}
