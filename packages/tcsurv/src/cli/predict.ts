import { TcsurvError } from "@tcsurv/core";
import type { ReadOptions } from "@tcsurv/table";
import { streamFile } from "@tcsurv/table/node-internal";
import type { Command } from "commander";
import { readModel } from "../node/model-file.ts";
import { PredictionWriter } from "../output/prediction-csv.ts";
import { dataArgument, toNumbers, withReadFlags } from "./flags.ts";
import { checkOutputs, writeOutput } from "./outputs.ts";
import type { Terminal } from "./terminal.ts";

interface Flags extends ReadOptions {
  readonly times?: number[];
  readonly out?: string;
}

export function addPredict(program: Command, terminal: Terminal): void {
  const command = program
    .command("predict")
    .description("give each row its lower bound, as CSV")
    .argument("<model>", "a model saved by tcsurv fit")
    .argument("<data>", dataArgument)
    .option("--times <times>", "also give the chance of lasting beyond these times", toNumbers)
    .option("--out <file.csv>", "write here, and not to standard output");
  withReadFlags(command)
    .addHelpText("after", "\nExample:\n  tcsurv predict model.json new-patients.csv --times 365,730")
    .action(async (modelPath: string, path: string, { times = [], out, ...reading }: Flags) => {
      if (!times.every((time) => time >= 0 && time < Infinity))
        throw new TcsurvError("bad-option", "`times` must be finite, and 0 or more.");
      checkOutputs([modelPath, path], [out]);
      const writer = new PredictionWriter(await readModel(modelPath), times);
      async function* csv(): AsyncGenerator<string> {
        for await (const table of streamFile(path, reading)) {
          terminal.warn(table.warnings);
          yield writer.csvFor(table);
        }
      }
      if (out) await writeOutput(out, csv());
      else for await (const text of csv()) if (!(await terminal.print(text))) return;
      terminal.warn(writer.warnings);
    });
}
