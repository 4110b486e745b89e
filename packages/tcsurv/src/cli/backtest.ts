import { backtestReport } from "@tcsurv/report";
import type { ReadOptions } from "@tcsurv/table";
import type { Command } from "commander";
import type { BacktestOptions } from "../backtest/backtest.ts";
import { backtest } from "../browser.ts";
import { backtestText } from "../output/text.ts";
import { readForFit, withFitFlags } from "./fit-flags.ts";
import { checkFlag, dataArgument, toList, toNumber, withRoleFlags } from "./flags.ts";
import { leadWith } from "./help.ts";
import { checkOutputs, sourceOf, writeOutput } from "./outputs.ts";
import type { Terminal } from "./terminal.ts";

interface Flags extends BacktestOptions, ReadOptions {
  readonly check?: boolean;
  readonly report?: string;
  readonly json?: boolean;
  readonly config?: string;
}

export function addBacktest(program: Command, terminal: Terminal): void {
  const command = program
    .command("backtest")
    .description("fit as of past dates, and see whether the bounds and the forecast would have held")
    .argument("<data>", dataArgument)
    .optionsGroup("The verdict:")
    .option(
      "--cuts <dates>",
      "the dates to fit as of (default: three, of which one is a year before the end)",
      toList,
    )
    .option("--within <time>", "the period to forecast from each (default: a round one)", toNumber)
    .option(...checkFlag)
    .option("--report <file.html>", "also write a report");
  withFitFlags(withRoleFlags(command.optionsGroup("More on the outcome:"), "outcome"));
  leadWith(command, "What most back-tests need:", [
    "start",
    "end",
    "event",
    "eventValue",
    "studyEnd",
    "cuts",
    "within",
    "report",
  ])
    .addHelpText(
      "after",
      "\nExample:\n  tcsurv backtest customers.csv --start joined --end left --event left --study-end 2024-06-30",
    )
    .action(async (path: string, { check, report, json, config, ...flags }: Flags) => {
      checkOutputs([path, config], [report]);
      const result = await backtest(...(await readForFit(path, config, flags, terminal)));
      await terminal.conclude(result, !json && backtestText(result));
      if (report) await writeOutput(report, [await backtestReport(result, sourceOf(path))]);
      if (check && result.verdict === "failed") terminal.exitCode = 3;
    });
}
