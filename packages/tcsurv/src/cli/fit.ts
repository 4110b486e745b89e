import { listed } from "@tcsurv/core/support";
import { type FitSummary, fitReport } from "@tcsurv/report";
import type { ReadOptions, Table } from "@tcsurv/table";
import type { Command } from "commander";
import type { FitOptions } from "../fit/options.ts";
import type { TcsurvModel } from "../model/model.ts";
import { fit } from "../node/fit.ts";
import { modelText } from "../node/model-file.ts";
import { unnamedCurves } from "../output/examples.ts";
import { summaryText } from "../output/text.ts";
import { usualPeriod } from "../output/usual-period.ts";
import { optimiseSooner } from "./engine.ts";
import { readForFit, withFitFlags } from "./fit-flags.ts";
import { dataArgument, verboseFlag, withRoleFlags } from "./flags.ts";
import { leadWith } from "./help.ts";
import { checkOutputs, sourceOf, writeOutput } from "./outputs.ts";
import { shellWord, type Terminal } from "./terminal.ts";

export interface ModelFlags {
  readonly out: string;
  readonly report?: string;
  readonly verbose?: boolean;
  readonly json?: boolean;
}

interface Flags extends FitOptions, ReadOptions, ModelFlags {
  readonly config?: string;
}

export function addFit(program: Command, terminal: Terminal): void {
  const command = program
    .command("fit")
    .description("fit a survival super learner, calibrate its conformal bounds and save the model")
    .argument("<data>", dataArgument);
  withRoleFlags(command, "outcome")
    .requiredOption("--out <model.json>", "where to save the model")
    .option("--report <file.html>", "also write a report")
    .option(...verboseFlag);
  withFitFlags(command);
  leadWith(command, "What most fits need:", [
    "time",
    "event",
    "eventValue",
    "unit",
    "exclude",
    "out",
    "report",
    "verbose",
  ])
    .addHelpText(
      "after",
      "\nExample:\n  tcsurv fit patients.csv --time days --event relapsed --out model.json",
    )
    .action(async (path: string, { out, report, json, config, ...flags }: Flags) => {
      optimiseSooner();
      checkOutputs([path, config], [out, report]);
      const [table, { verbose, ...options }] = await readForFit(path, config, flags, terminal);
      await saveAndTell(await fit(table, options), table, path, { out, report, json, verbose }, terminal);
    });
}

/** Saves a model that was made from the `table` at `path`, and says what was found. */
export async function saveAndTell(
  model: TcsurvModel,
  table: Table,
  path: string,
  { out, report, json, verbose }: ModelFlags,
  terminal: Terminal,
): Promise<void> {
  await writeOutput(out, modelText(model));
  const { summary } = model;
  await terminal.conclude(summary, !json && summaryText(summary, { verbose }));
  terminal.settle(summary.doubts);
  if (report)
    await writeOutput(report, [await fitReport(summary, unnamedCurves(model, table), sourceOf(path))]);
  if (!json)
    await terminal.print(
      `\nSaved ${listed([out, ...(report ? [report] : [])])}. ${nextStep(summary, out, path)}\n`,
    );
}

/** A command that can be pasted as it stands. */
function nextStep(summary: FitSummary, model: string, data: string): string {
  if (summary.doubts.length > 0)
    return `Settle the doubts and ${summary.update ? "update" : "fit"} again, before you use it.`;
  const { start, subject, studyEnd, asOf = studyEnd, allEnded, where } = summary.outcome;
  const files = [model, data].map(shellWord).join(" ");
  if ((start ?? subject) === undefined || allEnded || where)
    return `Next, bound these cases or new ones:\n  tcsurv predict ${files} --out bounds.csv`;
  const within = usualPeriod(summary);
  const today = start === undefined || asOf === undefined ? "" : ` --as-of ${shellWord(String(asOf))}`;
  return `Next, see which of the cases at risk will have the event, and how many:\n  tcsurv forecast ${files}${today} --within ${within}`;
}
