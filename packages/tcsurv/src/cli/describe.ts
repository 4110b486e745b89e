import { stat } from "node:fs/promises";
import { TcsurvError } from "@tcsurv/core";
import { refuseDoubts, validatedTimes } from "@tcsurv/core/support";
import { type DescribeOptions, describeData } from "@tcsurv/describe";
import { descriptionReport, type FitSummary, fitReport } from "@tcsurv/report";
import type { ReadOptions } from "@tcsurv/table";
import { readTable } from "@tcsurv/table/node";
import { type Command, InvalidArgumentError } from "commander";
import { equationOf } from "../explain/equation.ts";
import { looksLikeModel } from "../format/looks-like-model.ts";
import { stateOf, type TcsurvModel } from "../model/model.ts";
import { readModel, readText } from "../node/model-file.ts";
import { descriptionText, savedModelText } from "../output/text.ts";
import {
  dataArgument,
  splitReadOptions,
  strictFlag,
  toList,
  toNumbers,
  withFeatureFlags,
  withReadFlags,
  withRoleFlags,
  withStudyFlags,
} from "./flags.ts";
import { leadWith } from "./help.ts";
import { checkOutputs, sourceOf, writeOutput } from "./outputs.ts";
import type { Terminal } from "./terminal.ts";

interface Flags extends DescribeOptions, ReadOptions {
  readonly report?: string;
  readonly json?: boolean;
  readonly strict?: boolean;
  readonly verbose?: boolean;
}

/** It can be repeated, for more columns. */
function toReferences(text: string, before: Record<string, string> = {}): Record<string, string> {
  const [, column, level] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
  if (!column) throw new InvalidArgumentError("Write it as COLUMN=LEVEL.");
  if (Object.hasOwn(before, column)) throw new InvalidArgumentError("A column has only one reference.");
  return { ...before, [column]: level };
}

export function addDescribe(program: Command, terminal: Terminal): void {
  const command = program
    .command("describe")
    .description(
      "read a study back in words, with its Kaplan–Meier curves, hazard ratios and doubts; or show a saved model, with its coefficients",
    )
    .argument("<data>", `${dataArgument}; or a model saved by tcsurv fit`);
  withRoleFlags(command, "outcome")
    .option("--by <column>", "describe each value of this column, and compare them by the log-rank test")
    .option(
      "--reference <column=level>",
      "the level that a column's hazard ratios are set against",
      toReferences,
    )
    .option(
      "--strata <columns>",
      "stratify: test and compare only within the values of these columns",
      toList,
    )
    .option(
      "--times <times>",
      "when to read the curves, or a Cox model's baseline hazard (default: a few round times)",
      toNumbers,
    )
    .option("--report <file.html>", "also write a report")
    .option("--json", "print the figures as JSON")
    .option("--verbose", "also print the Weibull B10 life; for a model, the learners' weights and the scores")
    .option(...strictFlag);
  withReadFlags(withStudyFlags(withFeatureFlags(command)));
  leadWith(command, "What most descriptions need:", [
    "time",
    "event",
    "eventValue",
    "unit",
    "by",
    "exclude",
    "report",
  ])
    .addHelpText("after", "\nExample:\n  tcsurv describe patients.csv --time days --event relapsed --by arm")
    .action(async (path: string, { report, json, strict, verbose, ...flags }: Flags) => {
      checkOutputs([path], [report]);
      if (Object.keys(flags).every((flag) => flag === "times") && (await isModelFile(path))) {
        const summary = summaryAt(await readModel(path), flags.times);
        if (strict) refuseDoubts(summary.doubts);
        await terminal.conclude(summary, !json && savedModelText(summary, verbose));
        if (report) await writeOutput(report, [await fitReport(summary, [], sourceOf(path))]);
        return;
      }
      const [reading, options] = splitReadOptions(flags);
      const description = await describeData(await readTable(path, reading), options);
      if (strict) refuseDoubts(description.doubts);
      await terminal.conclude(description, !json && descriptionText(description, verbose));
      terminal.settle(description.doubts);
      if (report) await writeOutput(report, [await descriptionReport(description, sourceOf(path))]);
    });
}

/** With its baseline hazard at any `times` that were asked for. */
function summaryAt(model: TcsurvModel, times?: readonly number[]): FitSummary {
  const { summary } = model;
  if (!times) return summary;
  const equation = equationOf(stateOf(model), [...validatedTimes(times)]);
  if (equation?.baseline.family !== "cox")
    throw new TcsurvError(
      "bad-option",
      "For a model, `times` reads the baseline hazard of a lone Cox model, and this one has none. Leave it out, or give it to tcsurv predict.",
    );
  return { ...summary, equation };
}

/** A pipe can be read only once, and is taken for data. */
async function isModelFile(path: string): Promise<boolean> {
  const file = await stat(path).catch(() => undefined);
  return Boolean(file?.isFile()) && looksLikeModel(await readText(path).catch(() => ""));
}
