import { TcsurvError } from "@tcsurv/core";
import { Command, CommanderError } from "commander";
import { printable } from "../output/text.ts";
import { addBacktest } from "./backtest.ts";
import { addDescribe } from "./describe.ts";
import { addEvaluate } from "./evaluate.ts";
import { addExplain } from "./explain.ts";
import { addFit } from "./fit.ts";
import { addForecast } from "./forecast.ts";
import { guardValues } from "./guards.ts";
import { addPage } from "./page.ts";
import { addPredict } from "./predict.ts";
import { addSimulate } from "./simulate.ts";
import { Terminal } from "./terminal.ts";
import { addUpdate } from "./update.ts";

export async function runProgram(args: readonly string[], version: string): Promise<number> {
  const program = new Command("tcsurv")
    .description(
      "How long until the event, at least? Conformal lower bounds on survival times, from right-censored data.",
    )
    .version(version)
    .exitOverride()
    .configureOutput({ writeErr: (text) => process.stderr.write(printable(text)) });
  const terminal = new Terminal(program);
  for (const add of [
    addDescribe,
    addFit,
    addPredict,
    addForecast,
    addBacktest,
    addExplain,
    addEvaluate,
    addUpdate,
    addPage,
    addSimulate,
  ])
    add(program, terminal);
  for (const command of program.commands) guardValues(command, args, terminal);
  try {
    await program.parseAsync(args, { from: "user" });
    return terminal.exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (error instanceof TcsurvError) {
      terminal.remark(`error: ${error.message} [${error.code}]`);
      terminal.suggest(error.remedies);
      return error.code === "worker-failed" ? 1 : 2;
    }
    terminal.remark(
      `error: This is a fault in tcsurv; please report it.\n${error instanceof Error ? error.stack : error}`,
    );
    return 1;
  }
}
